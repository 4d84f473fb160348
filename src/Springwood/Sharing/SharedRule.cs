using System.Text.Json.Serialization;

namespace Springwood.Sharing;

/// <summary>A level or a target for all instances, or the end of one. Of those with one subject, the newest counts.</summary>
/// <param name="Id">Its id.</param>
/// <param name="SetAt">When it was set, and always later than the one that it replaces.</param>
/// <param name="Logger">Its logger, with the root under the empty name.</param>
/// <param name="Key">A target's key; null for a level.</param>
/// <param name="Value">A target's value.</param>
/// <param name="Level">Its level; null if it ends an earlier one.</param>
/// <param name="Until">When it ends.</param>
internal sealed record SharedRule(
    string Id, DateTimeOffset SetAt, string Logger, string? Key, string? Value, LogLevel? Level, DateTimeOffset Until)
{
    public static readonly TimeSpan LongestDuration = TimeSpan.FromDays(1);

    /// <summary>A rule is remembered until all that it replaces have ended, so that none of those comes back.</summary>
    public static readonly TimeSpan KeptFor = LongestDuration + TimeSpan.FromHours(1);

    [JsonIgnore]
    public (string Logger, string? Key, string? Value) Subject => (Logger, Key, Value);

    /// <summary>A target needs both a key and a value.</summary>
    [JsonIgnore]
    public bool IsWhole => Key is null || (Key.Length > 0 && Value is not null);

    public bool IsInForce(DateTimeOffset now) => Level is not null && Until > now;

    /// <summary>False also for one from a clock that is far ahead, which would last too long.</summary>
    public bool IsKept(DateTimeOffset now) => (now - SetAt).Duration() < KeptFor && Until - now < KeptFor;

    public bool Replaces(SharedRule other) =>
        SetAt == other.SetAt ? string.CompareOrdinal(Id, other.Id) > 0 : SetAt > other.SetAt;
}
