namespace Springwood.History;

/// <summary>A value, and how many failures of a group have it at least.</summary>
internal sealed record SharedValue(string Key, string Value, long Count);

/// <summary>Counts the commonest values of each key in bounded memory.</summary>
internal sealed class SharedValues
{
    private const int MostKeys = 32;
    private const int MostValues = 6;
    private const int LongestText = 200;
    private const double LeastShare = 0.8;

    private static readonly HashSet<string> Unique = [.. IdKeys.All, "spanId", "event_uid", "recorded", "recordedDropped"];

    private readonly Dictionary<string, Dictionary<string, long>> _counts = [];

    public void Add(LogEntry entry)
    {
        var fields = entry.Instance is null ? entry.Fields : entry.Fields.Append(new("instance", entry.Instance));
        foreach (var (key, value) in fields.DistinctBy(field => field.Key))
        {
            if (!Unique.Contains(key) && key.Length <= LongestText && value.Length <= LongestText)
            {
                Count(key, value);
            }
        }
    }

    public IEnumerable<SharedValue> Among(long total) =>
        from key in _counts
        from value in key.Value
        where value.Value >= total * LeastShare
        orderby value.Value descending
        select new SharedValue(key.Key, value.Key, value.Value);

    private void Count(string key, string value)
    {
        if (!_counts.TryGetValue(key, out var values))
        {
            if (_counts.Count == MostKeys)
            {
                return;
            }

            values = _counts[key] = [];
        }

        // The rarest gives way, so a value that comes often gets in, whenever it begins.
        if (values.Count == MostValues && !values.ContainsKey(value))
        {
            values.Remove(values.MinBy(pair => pair.Value).Key);
        }

        values[value] = values.GetValueOrDefault(value) + 1;
    }
}
