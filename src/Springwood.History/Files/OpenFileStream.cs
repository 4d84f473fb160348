namespace Springwood.History;

/// <summary>A stream with a position of its own in a file that others read too.</summary>
internal sealed class OpenFileStream(OpenFile file) : ForwardStream
{
    public override bool CanSeek => true;

    public override long Length => file.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        int count = file.Read(buffer, Position);
        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin)
    {
        long target = offset + origin switch
        {
            SeekOrigin.Current => Position,
            SeekOrigin.End => Length,
            _ => 0,
        };
        return Position = target >= 0 ? target : throw new InvalidDataException("An offset in the archive is wrong.");
    }
}
