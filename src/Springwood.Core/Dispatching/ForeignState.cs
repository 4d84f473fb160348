using System.Collections;
using Springwood.Context;
using Springwood.Events;

namespace Springwood.Routing;

/// <summary>
/// An event as other logging libraries get it: an immutable list of arguments, then context, then <c>{OriginalFormat}</c>.
/// </summary>
internal sealed class ForeignState(LogEvent logEvent, List<KeyValuePair<string, object?>> pairs)
    : IReadOnlyList<KeyValuePair<string, object?>>
{
    /// <summary>A copy of the event that belongs to no pool.</summary>
    public LogEvent Event { get; } = logEvent;

    public int Count => pairs.Count;

    public KeyValuePair<string, object?> this[int index] => pairs[index];

    public static ForeignState Of(LogEvent logEvent, List<KeyValuePair<string, object?>> context)
    {
        var pairs = logEvent.State?.ReadPairs() ?? ArgumentsOf(logEvent);
        int at = pairs.FindIndex(pair => pair.Key == CallState.TemplateKey);
        object? template = at >= 0 ? pairs[at].Value : TemplateOf(logEvent);
        if (at >= 0)
        {
            pairs.RemoveAt(at);
        }

        foreach (var (key, value) in context)
        {
            // The template needs the arguments under their own names, so it is the context that gives way.
            string name = key;
            int clash;
            while ((clash = pairs.FindIndex(pair => pair.Key == name)) >= 0 && !Equals(pairs[clash].Value, value))
            {
                name = "mdc_" + name;
            }

            if (clash < 0)
            {
                pairs.Add(new(name, value));
            }
        }

        pairs.Add(new(CallState.TemplateKey, template));
        return new ForeignState(logEvent.Clone(), pairs);
    }

    /// <summary>The event's context, less what the other library has from scopes that are still open.</summary>
    public static List<KeyValuePair<string, object?>> ContextOf(LogEvent logEvent)
    {
        var now = Flow.Context;
        var pairs = new List<KeyValuePair<string, object?>>();
        foreach (var entry in logEvent.Context.Entries)
        {
            if (!(entry.IsScope && ReferenceEquals(now.GetUnredacted(entry.Key), entry.Value)))
            {
                pairs.Add(new(entry.Key, entry.Shown));
            }
        }

        return pairs;
    }

    public IEnumerator<KeyValuePair<string, object?>> GetEnumerator() => pairs.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override string ToString() => Event.Message;

    private static List<KeyValuePair<string, object?>> ArgumentsOf(LogEvent logEvent) =>
        [.. logEvent.Arguments.Select((pair, i) =>
            logEvent.Interpolated?.Holes[i].CapturesMembers == true ? new("@" + pair.Key, pair.Value) : pair)];

    private static string TemplateOf(LogEvent logEvent)
    {
        if (logEvent.Interpolated is { } template)
        {
            return template.ForeignText;
        }

        if (logEvent.ArgumentCount > 0 && logEvent.State is null)
        {
            return logEvent.Template;
        }

        // Plain text is no template, so its braces are doubled.
        return logEvent.Message.Replace("{", "{{", StringComparison.Ordinal).Replace("}", "}}", StringComparison.Ordinal);
    }
}
