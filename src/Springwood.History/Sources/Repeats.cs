using System.Runtime.InteropServices;

namespace Springwood.History;

/// <summary>
/// Tells an event that another source has given already. Two alike events of one source are two events, so each event that was
/// given stands for at most one of each other source.
/// </summary>
internal sealed class Repeats(int sources, SearchProgress progress)
{
    private const int MostRemembered = 500_000;

    // The place of the last event with a likeness, from which the earlier ones are chained.
    private readonly Dictionary<EventLikeness, int> _last = [];
    private readonly List<Given> _given = [];

    public bool IsFirst(LogEntry entry, int source)
    {
        if (sources == 1 || entry.Time is null)
        {
            return true;
        }

        var likeness = EventLikeness.Of(entry);
        var origin = EventOrigin.Of(entry);
        ulong mark = 1UL << source;
        int last = _last.GetValueOrDefault(likeness, -1);
        var given = CollectionsMarshal.AsSpan(_given);
        for (int place = last; place >= 0; place = given[place].Before)
        {
            if ((given[place].Sources & mark) == 0 && given[place].Origin.MayBe(origin))
            {
                given[place].Sources |= mark;
                return false;
            }
        }

        if (_given.Count == MostRemembered)
        {
            progress.AddGap($"More than {MostRemembered:N0} events match, so one that is kept in two places may count twice.");
            return true;
        }

        _last[likeness] = _given.Count;
        _given.Add(new Given(origin, mark, last));
        return true;
    }

    private record struct Given(EventOrigin Origin, ulong Sources, int Before);
}
