namespace Springwood.Generators.Emit;

/// <summary>The names of the log calls.</summary>
internal static class LogCallNames
{
    private static readonly string[] Levels = ["Trace", "Debug", "Info", "Warn", "Error", "Critical"];
    private static readonly HashSet<string> All = [.. Levels, .. Levels.Select(level => level + "WithId")];

    public static bool Include(string? name) => name is not null && All.Contains(name);
}
