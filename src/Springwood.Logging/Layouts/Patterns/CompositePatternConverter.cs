using System.Buffers;

namespace Springwood.Logging;

/// <summary>A conversion word that transforms the text of its group, as in <c>%mask(%msg)</c>.</summary>
public abstract class CompositePatternConverter : PatternConverter
{
    internal PatternConverter Child { get; set; } = LiteralConverter.Empty;

    /// <inheritdoc/>
    public sealed override void Format(LogEvent logEvent, LogBuffer output)
    {
        ArgumentNullException.ThrowIfNull(output);
        var start = output.Length;
        Child.Format(logEvent, output);
        var length = output.Length - start;
        var copy = ArrayPool<byte>.Shared.Rent(length);
        output.Written[start..].CopyTo(copy);
        output.Truncate(start);
        Transform(logEvent, copy.AsSpan(0, length), output);
        ArrayPool<byte>.Shared.Return(copy);
    }

    /// <summary>Appends what is to stand for the group's text, which is given as UTF-8.</summary>
    protected abstract void Transform(LogEvent logEvent, ReadOnlySpan<byte> text, LogBuffer output);
}
