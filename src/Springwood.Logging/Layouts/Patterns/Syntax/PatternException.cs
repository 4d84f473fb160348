namespace Springwood.Logging.Layouts;

/// <summary>A mistake in a pattern or a date format. The message gives the cause and the fix.</summary>
internal sealed class PatternException(string message, int position) : FormatException(message)
{
    /// <summary>The 0-based index of the mistake in the text that was parsed.</summary>
    public int Position { get; } = position;

    /// <summary>The same mistake, placed in a longer text in which the parsed one starts at <paramref name="offset"/>.</summary>
    public PatternException Shift(int offset) => new(Message, Position + offset);
}
