using System.Globalization;

namespace Springwood.History;

/// <summary>An event at its place in a timeline.</summary>
internal sealed record Step(LogEntry Entry, Wait? Wait)
{
    public DateTimeOffset End => Entry.Time ?? DateTimeOffset.UnixEpoch;

    public DateTimeOffset Start =>
        Wait is null || End.Year < DateTimeOffset.UnixEpoch.Year ? End : End.AddMilliseconds(-Wait.Milliseconds);

    /// <summary>Its place among <see cref="Timeline.Units"/>.</summary>
    public int Unit { get; set; }
}

/// <summary>A request, run or message as one instance has handled it.</summary>
internal sealed record WorkUnit(string? Service, string? Key, string? Id)
{
    public string? Instance { get; set; }

    public List<Step> Steps { get; } = [];
}

/// <summary>The events of a story in the order of time, sorted into its units of work.</summary>
internal sealed class Timeline
{
    // The innermost first: a message or a run also has the id of the request that caused it.
    private static readonly string[] UnitKeys = [IdKeys.Run, IdKeys.Message, IdKeys.Request, IdKeys.Trace];

    public Timeline(IEnumerable<LogEntry> entries)
    {
        var steps = entries.Select(entry => new Step(entry, Wait.Of(entry)));
        Steps = [.. steps.OrderBy(step => step.Start).ThenBy(step => step.Entry.Place)];
        var places = new Dictionary<(string?, string?), List<int>>();
        foreach (var step in Steps)
        {
            var entry = step.Entry;
            string? key = Array.Find(UnitKeys, key => entry.Find(key) is not null);
            string? id = key is null ? null : entry.Find(key);
            places.TryAdd((entry.Service, id), []);
            step.Unit = PlaceOf(new WorkUnit(entry.Service, key, id), entry.Instance, places[(entry.Service, id)]);
            Units[step.Unit].Instance ??= entry.Instance;
            Units[step.Unit].Steps.Add(step);
        }
    }

    public List<Step> Steps { get; }

    public List<WorkUnit> Units { get; } = [];

    /// <summary>What the events themselves say is missing.</summary>
    public IEnumerable<string> Gaps()
    {
        long dropped = Steps.Sum(step =>
            int.TryParse(step.Entry.Find("recordedDropped"), CultureInfo.InvariantCulture, out int count) ? (long)count : 0);
        if (dropped > 0)
        {
            yield return $"The recorder had no room for {dropped} of this work's earlier lines. Raise its Capacity or MaxMemory.";
        }
    }

    // A file may not name the instance that memory names.
    private int PlaceOf(WorkUnit unit, string? instance, List<int> alike)
    {
        foreach (int place in alike)
        {
            if (instance is null || (Units[place].Instance ?? instance) == instance)
            {
                return place;
            }
        }

        alike.Add(Units.Count);
        Units.Add(unit);
        return alike[^1];
    }
}
