using System.Globalization;
using System.Text;
using Microsoft.Extensions.Logging;
using Serilog.Core;
using Serilog.Events;
using Serilog.Parsing;
using SerilogEvent = Serilog.Events.LogEvent;

namespace Springwood.SerilogBridge;

/// <summary>Repeats each of Serilog's events as an ordinary call on the static logger of its source.</summary>
internal sealed class SpringwoodSink : ILogEventSink
{
    public const string NoSource = "Serilog";

    public void Emit(SerilogEvent logEvent)
    {
        if (Loggers.IsForwarding || SerilogEvents.IsOurs(logEvent))
        {
            return;
        }

        var others = new Dictionary<string, LogEventPropertyValue>(logEvent.Properties);
        others.Remove(Constants.SourceContextPropertyName, out var source);
        var logger = Loggers.Get((source as ScalarValue)?.Value as string ?? NoSource);
        var level = (LogLevel)logEvent.Level;
        if (!logger.IsEnabled(level))
        {
            return;
        }

        var template = new StringBuilder();
        List<object?> arguments = [];
        foreach (var token in logEvent.MessageTemplate.Tokens)
        {
            if (token is PropertyToken hole && logEvent.Properties.TryGetValue(hole.PropertyName, out var value))
            {
                AppendHole(template, hole, value);
                arguments.Add(ValueOf(value));
                others.Remove(hole.PropertyName);
            }
            else
            {
                template.Append(token.ToString()!.Replace("{", "{{").Replace("}", "}}"));
            }
        }

        // With no arguments, a template is taken as it is.
        string text = arguments.Count > 0 ? template.ToString() : logEvent.RenderMessage(CultureInfo.InvariantCulture);
        using var context = Mdc.Push([.. others.Select(pair => (pair.Key, ValueOf(pair.Value)))]);
#pragma warning disable CA1848, CA2254 // The template is the caller's.
        logger.Log(level, logEvent.Exception, text, [.. arguments]);
#pragma warning restore CA1848, CA2254
    }

    private static void AppendHole(StringBuilder template, PropertyToken hole, LogEventPropertyValue value)
    {
        template.Append('{');
        if (value is StructureValue || hole.Destructuring == Destructuring.Destructure)
        {
            template.Append('@');
        }
        else if (hole.Destructuring == Destructuring.Stringify)
        {
            template.Append('$');
        }

        template.Append(hole.PropertyName);
        if (hole.Alignment is { } alignment)
        {
            template.Append(alignment.Direction == AlignmentDirection.Left ? ",-" : ",").Append(alignment.Width);
        }

        // Those are Serilog's own, for text without quotes and for JSON.
        if (hole.Format is not (null or "l" or "j" or "lj"))
        {
            template.Append(':').Append(hole.Format);
        }

        template.Append('}');
    }

    private static object? ValueOf(LogEventPropertyValue value) => value switch
    {
        ScalarValue scalar => scalar.Value,
        SequenceValue sequence => sequence.Elements.Select(ValueOf).ToArray(),
        StructureValue structure => Members(structure.Properties.Select(member => (member.Name, member.Value))),
        DictionaryValue map => Members(map.Elements.Select(entry => ($"{entry.Key.Value}", entry.Value))),
        _ => value.ToString(),
    };

    private static Dictionary<string, object?> Members(IEnumerable<(string Name, LogEventPropertyValue Value)> members) =>
        members.DistinctBy(member => member.Name).ToDictionary(member => member.Name, member => ValueOf(member.Value));
}
