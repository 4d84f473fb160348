namespace Springwood.Cli.Tests;

/// <summary>Reads logs as the page does.</summary>
internal static class Histories
{
    public static FileHistory Of(params string[] paths) => new(() => paths, TimeZoneInfo.Utc);

    public static async Task<List<LogEntry>> ReadAsync(string path, string query = "", SearchProgress progress = null)
    {
        var parsed = QueryText.Parse(query, DateTimeOffset.UtcNow, TimeZoneInfo.Utc);
        return [.. (await Of(path).SearchAsync(parsed, progress ?? new(), default).ToListAsync()).OrderBy(entry => entry.Time)];
    }
}
