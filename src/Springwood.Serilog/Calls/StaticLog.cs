using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Serilog;
using Serilog.Core;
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

    public static StaticLog Create() => new(
        new LoggerConfiguration().MinimumLevel.Verbose().Enrich.FromLogContext()
            .WriteTo.Sink(new SpringwoodSink()).CreateLogger(),
        SpringwoodSink.NoSource);

    public Serilog.ILogger ForContext(ILogEventEnricher enricher) => new StaticLog(enriching.ForContext(enricher), source);

    public Serilog.ILogger ForContext(string propertyName, object? value, bool destructureObjects = false) =>
        LogEventProperty.IsValidName(propertyName)
            ? new StaticLog(
                enriching.ForContext(new Property(new(propertyName, new ScalarValue(value)))),
                propertyName == Constants.SourceContextPropertyName && value is string name ? name : source)
            : this;

    public bool IsEnabled(LogEventLevel level) => Loggers.Get(source).IsEnabled((LogLevel)level);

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

    private sealed class Property(LogEventProperty property) : ILogEventEnricher
    {
        public void Enrich(SerilogEvent logEvent, ILogEventPropertyFactory propertyFactory) =>
            logEvent.AddPropertyIfAbsent(property);
    }
}
