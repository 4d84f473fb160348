using Springwood.Aspects;
using Springwood.Components;

namespace Springwood.Caching;

/// <summary>The section <c>Springwood:Caching</c>, as it is at the first cached call.</summary>
internal sealed record CacheSettings(TimeSpan LocalExpiration, TimeSpan ServerTimeout, string? KeySecret)
{
    public const string Section = "Springwood:Caching";
    public const string UsualExpiration = "${" + Section + ":Expiration:-5m}";

    private const int ShortestSecret = 32;

    private static readonly TimeSpan Longest = TimeSpan.FromDays(365);
    private static readonly TimeSpan LongestTimeout = TimeSpan.FromMinutes(1);

    public static ILogger Log { get; } = Loggers.Get("Springwood.Caching");

    public static CacheSettings Read(IConfiguration? settings)
    {
        string? secret = Setting.TextOf(settings, $"{Section}:{nameof(KeySecret)}") is { Length: > 0 } given ? given : null;
        if (secret?.Length < ShortestSecret)
        {
            throw new InvalidOperationException(
                $"{Section}:{nameof(KeySecret)} is too short. Give it {ShortestSecret} or more random characters.");
        }

        return new(Own(nameof(LocalExpiration), "5s", Longest), Own(nameof(ServerTimeout), "1s", LongestTimeout), secret);

        TimeSpan Own(string key, string usual, TimeSpan longest) =>
            Length($"${{{Section}:{key}:-{usual}}}", $"{Section}:{key}", settings, longest);
    }

    public static TimeSpan Length(string text, string name, IConfiguration? settings, TimeSpan? longest = null)
    {
        try
        {
            string filled = AspectSettings.Fill(text, key => Setting.TextOf(settings, key));
            var length = AspectSettings.ParseDuration(filled, name, longest ?? Longest);
            return length > TimeSpan.Zero ? length : throw new FormatException($"{name} must be more than 0.");
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException(fault.Message, fault);
        }
    }

    /// <summary>Keeps a host's secret out of any text that is made of these.</summary>
    public override string ToString() => nameof(CacheSettings);
}
