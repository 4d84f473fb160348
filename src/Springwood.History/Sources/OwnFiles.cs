using Springwood.Logging;
using Springwood.Logging.Layouts;

namespace Springwood.History;

/// <summary>What a service knows of its own JSON files that their lines do not say.</summary>
/// <param name="service">Its name.</param>
/// <param name="encoder">What writes the files.</param>
internal sealed class OwnFiles(string service, LogEncoder? encoder)
{
    // Null for a pattern or a user's encoder, of which nothing is known.
    private readonly IReadOnlySet<string>? _fixedNames =
        (((encoder as DecoratedJsonLayout)?.Json ?? encoder) as JsonLineLayout)?.FixedNames;

    /// <summary>What to ask of the files, whose lines need not have the service's name.</summary>
    public HistoryQuery Adapt(HistoryQuery query, SearchProgress progress)
    {
        if (query.Fields.Any(field => field.Key == FieldCondition.InstanceKey) && !Writes("instance") && !Writes("service.node"))
        {
            progress.AddGap("The log files do not say which instance wrote an event. Set includeInstance on their encoder.");
        }

        return query.Fields.Contains(new(FieldCondition.ServiceKey, service))
            ? query with { Fields = [.. query.Fields.Where(field => field.Key != FieldCondition.ServiceKey)] }
            : query;
    }

    /// <summary>Names an event's writer. An argument called "service" or "instance" goes back among the fields.</summary>
    public LogEntry Attribute(LogEntry entry)
    {
        // An earlier configuration may have written both.
        if (entry.Service == service)
        {
            return entry;
        }

        if (entry is { InstanceKey: { } instanceKey, Instance: { } instance } && !Writes(instanceKey))
        {
            entry = entry with { Instance = null, Fields = [.. entry.Fields, new(instanceKey, instance)] };
        }

        if (entry is { ServiceKey: { } serviceKey, Service: { } named } && !Writes(serviceKey))
        {
            entry = entry with { Service = null, Fields = [.. entry.Fields, new(serviceKey, named)] };
        }

        return entry with { Service = entry.Service ?? service };
    }

    // GELF begins a name with an underscore, and a dotted name may be inside an object.
    private bool Writes(string key) =>
        _fixedNames is null || _fixedNames.Overlaps([key, "_" + key, key.Split('.')[0]])
        || _fixedNames.Any(name => name.StartsWith(key + ".", StringComparison.Ordinal));
}
