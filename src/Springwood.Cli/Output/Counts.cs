namespace Springwood.Cli;

/// <summary>Writes a number with its noun.</summary>
internal static class Counts
{
    public static string Of(long count, string noun) => FormattableString.Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
}
