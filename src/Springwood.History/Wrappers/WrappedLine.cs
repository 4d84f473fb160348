namespace Springwood.History;

/// <summary>A line as a program wrote it, and what a container runtime or the journal has added to it.</summary>
internal struct WrappedLine(Memory<byte> text)
{
    public Memory<byte> Text { get; set; } = text;

    /// <summary>Whether the next line of the same writer carries this one on.</summary>
    public bool IsPartial { get; set; }

    /// <summary>When the wrapper got the line, as <see cref="LogTimes"/> reads it.</summary>
    public string? Time { get; set; }

    public string? Service { get; set; }

    public string? Instance { get; set; }

    /// <summary>A container or a stream, of which an instance may have several.</summary>
    public string? Channel { get; set; }

    /// <summary>Lines with the same writer follow one another, whatever stands between them.</summary>
    public readonly string Writer => Instance is null ? Channel ?? "" : $"{Instance}/{Channel}";
}
