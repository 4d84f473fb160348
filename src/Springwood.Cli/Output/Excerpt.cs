using Springwood.Values;

namespace Springwood.Cli;

/// <summary>Quotes a line, with a caret under one place in it.</summary>
internal static class Excerpt
{
    private const int Reach = 120;

    /// <summary>The line, cut to what lies near the position from 0, and the caret's line.</summary>
    public static string[] Of(string line, int position)
    {
        position = Math.Clamp(position, 0, line.Length);
        int start = Math.Max(0, position - Reach);
        int end = Math.Min(line.Length, position + Reach);
        string before = (start > 0 ? "…" : "") + Printable(line[start..position].TrimStart());
        string after = Printable(line[position..end].TrimEnd()) + (end < line.Length ? "…" : "");
        return [before + after, new string(' ', before.Length) + "^"];
    }

    private static string Printable(string text) => Escaping.Escape(text.Replace('\t', ' '));
}
