namespace Springwood.Context;

/// <summary>
/// The loggers whose scopes are found by key, but not listed with the context. A framework opens several for each piece of work,
/// and they would clutter each line.
/// </summary>
internal static class UnlistedScopes
{
    private static readonly Lock Gate = new();
    private static volatile string[] s_prefixes = ["System.Net.Http."];

    /// <summary>Adds the loggers whose names begin so, for the whole process.</summary>
    public static void Add(string prefix)
    {
        lock (Gate)
        {
            s_prefixes = [.. s_prefixes.Union([prefix])];
        }
    }

    public static bool Covers(string loggerName)
    {
        foreach (string prefix in s_prefixes)
        {
            if (loggerName.StartsWith(prefix, StringComparison.Ordinal))
            {
                return true;
            }
        }

        return false;
    }
}
