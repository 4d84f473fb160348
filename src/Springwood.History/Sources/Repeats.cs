using System.Runtime.InteropServices;

namespace Springwood.History;

/// <summary>
/// Tells an event that another source has given already. Two alike events of one source are two events, so each comes as often as
/// the source with the most of it has it.
/// </summary>
internal sealed class Repeats(int sources, SearchProgress progress)
{
    private const int MostRemembered = 500_000;
    private const int ComparedLength = 200;

    private readonly Dictionary<Key, (int Given, int Source, int OfSource)> _counts = [];

    public bool IsFirst(LogEntry entry, int source)
    {
        if (sources == 1)
        {
            return true;
        }

        var key = KeyOf(entry);
        if (_counts.Count >= MostRemembered && !_counts.ContainsKey(key))
        {
            progress.AddGap($"More than {MostRemembered:N0} events match, so one that is kept in two places may count twice.");
            return true;
        }

        ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(_counts, key, out _);
        count.OfSource = count.Source == source ? count.OfSource + 1 : 1;
        count.Source = source;
        bool isFirst = count.OfSource > count.Given;
        count.Given = Math.Max(count.Given, count.OfSource);
        return isFirst;
    }

    // Only what every store keeps alike: logger names may be shortened, long messages cut, and times rounded down.
    private static Key KeyOf(LogEntry entry)
    {
        var start = entry.Message.AsSpan(0, Math.Min(entry.Message.Length, ComparedLength));
        return new(entry.Time?.ToUnixTimeMilliseconds() ?? 0, entry.Level ?? LogLevel.None, string.GetHashCode(start));
    }

    private readonly record struct Key(long Millisecond, LogLevel Level, int Message);
}
