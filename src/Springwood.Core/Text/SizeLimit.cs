using System.Globalization;

namespace Springwood;

/// <summary>How much text one event may carry, in characters, and how the rest is cut.</summary>
internal static class SizeLimit
{
    /// <summary>For the message, and for all arguments together.</summary>
    public const int OfEvent = 16 * 1024 * 1024;

    /// <summary>For each value of the context, which every line repeats.</summary>
    public const int OfContextValue = 4 * 1024 * 1024;

    /// <summary>What a value keeps when the event is full or memory is short, so that an id after a dump is not lost.</summary>
    public const int Least = 256;

    /// <summary>The text itself if it fits; else its start, and a marker.</summary>
    public static string Cut(string text, int room) => text.Length <= Math.Max(room, Least) ? text : Shorten(text, room);

    /// <summary>Appends the text if it fits; else its start, and a marker.</summary>
    public static void Append(LogBuffer output, ReadOnlySpan<char> text, int room)
    {
        int start = output.Length;
        try
        {
            AppendStart(output, text, room);
        }
        catch (OutOfMemoryException) when (text.Length > Least)
        {
            output.Truncate(start);
            AppendStart(output, text, Least);
        }
    }

    private static void AppendStart(LogBuffer output, ReadOnlySpan<char> text, int room)
    {
        var kept = StartOf(text, room);
        if (kept.Length == text.Length)
        {
            output.Append(text);
            return;
        }

        // Room for the marker too, which would otherwise double the buffer.
        output.GetSpan(kept.Length + Least);
        output.Append(kept);
        output.Append(Marker(text.Length));
    }

    private static string Shorten(string text, int room)
    {
        try
        {
            return string.Concat(StartOf(text, room), Marker(text.Length));
        }
        catch (OutOfMemoryException)
        {
            return string.Concat(StartOf(text, Least), Marker(text.Length));
        }
    }

    private static ReadOnlySpan<char> StartOf(ReadOnlySpan<char> text, int room)
    {
        int length = Math.Max(room, Least);
        if (text.Length <= length)
        {
            return text;
        }

        return text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)];
    }

    private static string Marker(int length) => string.Create(CultureInfo.InvariantCulture, $"[cut from {length} characters]");
}
