namespace Springwood.Logging.Shipping;

/// <summary>Reads the intact records of a segment, and finds the next one after a torn or damaged one.</summary>
internal sealed class SegmentReader(Action<string> report)
{
    private const int WindowSize = 128 * 1024;

    private byte[] _window = new byte[WindowSize];

    // A batch that is tried again passes the same damage again.
    private long _reportedUpTo;

    /// <summary>Fills a batch from a position, and returns the position that it got to.</summary>
    public long Read(Segment segment, long position, RecordBatch batch, int mostRecords)
    {
        _window = _window.Length > WindowSize ? new byte[WindowSize] : _window;
        for (Span<byte> bytes = []; position < segment.End;)
        {
            bytes = bytes.Length < SpoolFormat.FrameSize ? Fill(segment, position, SpoolFormat.FrameSize) : bytes;
            int length = SpoolFormat.LengthOf(bytes);
            int size = SpoolFormat.FrameSize + length;
            bool isFrame = length >= 0 && size <= segment.End - position;
            if (isFrame && !batch.HasRoom(length, mostRecords))
            {
                break;
            }

            bytes = isFrame && bytes.Length < size ? Fill(segment, position, size) : bytes;
            if (isFrame && bytes.Length >= size && SpoolFormat.IsIntact(bytes[..size]))
            {
                var record = bytes[SpoolFormat.FrameSize..size];
                position += size;
                record[RecordId.Size..].CopyTo(batch.Add(record, length - RecordId.Size, position));
                bytes = bytes[size..];
            }
            else
            {
                position = Skip(segment, position);
                bytes = [];
            }
        }

        return position;
    }

    private Span<byte> Fill(Segment segment, long position, int atLeast)
    {
        _window = atLeast > _window.Length ? new byte[atLeast] : _window;
        return segment.Read(position - segment.Origin, _window);
    }

    private long Skip(Segment segment, long damage)
    {
        long position = damage + 1;
        while (true)
        {
            var bytes = Fill(segment, position, 0);
            int found = bytes.IndexOf(SpoolFormat.Marker);
            if (found >= 0 || bytes.Length < _window.Length)
            {
                position = found >= 0 ? position + found : segment.End;
                break;
            }

            position += bytes.Length - SpoolFormat.Marker.Length;
        }

        if (position > _reportedUpTo)
        {
            _reportedUpTo = position;
            report($"{position - damage} bytes at offset {damage - segment.Origin} of \"{segment.Path}\" are torn or damaged, "
                + "and are left out. The events around them are sent.");
        }

        return position;
    }
}
