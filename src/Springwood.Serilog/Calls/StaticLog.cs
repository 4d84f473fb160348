using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Core;
using Serilog.Core.Enrichers;
using Serilog.Events;
using Serilog.Parsing;
using SerilogEvent = Serilog.Events.LogEvent;

namespace Springwood.SerilogBridge;

/// <summary>
/// Stands behind <c>Serilog.Log</c>. Serilog's own logger would take each argument apart before the engine could see what is
/// marked secret in it, and knows nothing of the engine's levels. This one passes arguments on as they are.
/// </summary>
/// <param name="enriching">A logger of Serilog's, which adds the properties and ends in our sink.</param>
/// <param name="source">The name of our logger.</param>
internal sealed class StaticLog(Serilog.ILogger enriching, string source) : Serilog.ILogger
{
    private static readonly MessageTemplateParser Parser = new();

    // Serilog may be among the host's providers, which then ask this in turn.
    [ThreadStatic]
    private static bool t_isAsking;

    public static StaticLog Create() => new(
        new LoggerConfiguration()
            .MinimumLevel.Verbose()
            .Enrich.With(new WholeValues(Serilog.Context.LogContext.Clone))
            .WriteTo.Sink(new SpringwoodSink())
            .CreateLogger(),
        SpringwoodSink.NoSource);

    public Serilog.ILogger ForContext(ILogEventEnricher enricher) =>
        new StaticLog(enriching.ForContext(new WholeValues(() => enricher)), source);

    public Serilog.ILogger ForContext(string propertyName, object? value, bool destructureObjects = false) =>
        LogEventProperty.IsValidName(propertyName)
            ? new StaticLog(
                enriching.ForContext(new WholeValues(() => new PropertyEnricher(propertyName, value))),
                propertyName == Constants.SourceContextPropertyName && value is string name ? name : source)
            : this;

    public bool IsEnabled(LogEventLevel level)
    {
        if (t_isAsking || Loggers.IsForwarding)
        {
            return false;
        }

        t_isAsking = true;
        try
        {
            return Loggers.Get(source).IsEnabled((LogLevel)level);
        }
        finally
        {
            t_isAsking = false;
        }
    }

    public bool BindProperty(
        string? propertyName, object? value, bool destructureObjects, [NotNullWhen(true)] out LogEventProperty? property)
    {
        property = LogEventProperty.IsValidName(propertyName) ? new(propertyName, new ScalarValue(value)) : null;
        return property is not null;
    }

    public bool BindMessageTemplate(
        string messageTemplate,
        object?[]? propertyValues,
        [NotNullWhen(true)] out MessageTemplate? parsedTemplate,
        [NotNullWhen(true)] out IEnumerable<LogEventProperty>? boundProperties)
    {
        parsedTemplate = Parser.Parse(messageTemplate ?? "");
        boundProperties = [.. Bind(parsedTemplate, propertyValues ?? [])];
        return true;
    }

    public void Write(SerilogEvent logEvent) => enriching.Write(logEvent);

    public void Write(LogEventLevel level, Exception? exception, string messageTemplate, params object?[]? propertyValues)
    {
        if (messageTemplate is null || !IsEnabled(level))
        {
            return;
        }

        // An array of another class, given as the only argument, is that argument.
        object?[] values = propertyValues?.GetType() == typeof(object[]) ? propertyValues : [propertyValues];
        var template = Parser.Parse(messageTemplate);
        var activity = Activity.Current;
        Write(new SerilogEvent(
            DateTimeOffset.Now, level, exception, template, Bind(template, values),
            activity?.TraceId ?? default, activity?.SpanId ?? default));
    }

    // Holes take the values in order, unless all are numbers.
    private static IEnumerable<LogEventProperty> Bind(MessageTemplate template, object?[] values)
    {
        var holes = template.Tokens.OfType<PropertyToken>().ToList();
        bool areNumbers = holes.TrueForAll(hole => hole.IsPositional);
        for (int i = 0; i < holes.Count; i++)
        {
            int position = areNumbers && holes[i].TryGetPositionalValue(out int number) ? number : i;
            if (position < values.Length)
            {
                yield return new(holes[i].PropertyName, new ScalarValue(values[position]));
            }
        }
    }

    /// <summary>Runs an enricher so that its values stay as they are.</summary>
    private sealed class WholeValues(Func<ILogEventEnricher> enricher) : ILogEventEnricher, ILogEventPropertyFactory
    {
        public void Enrich(SerilogEvent logEvent, ILogEventPropertyFactory propertyFactory) => enricher().Enrich(logEvent, this);

        public LogEventProperty CreateProperty(string name, object? value, bool destructureObjects = false) =>
            new(name, new ScalarValue(value));
    }
}
