using System.Buffers.Binary;

namespace Springwood.Logging.Shipping;

/// <summary>
/// Records on their way to a server, in order: up to <c>batchSize</c> of them, and unless it is one, up to 1MB.
/// </summary>
public sealed class RecordBatch
{
    internal const int MostBytes = 1024 * 1024;

    private readonly List<(UInt128 Id, int Start, long Position)> _records = [];
    private byte[] _bytes = [];
    private int _length;

    internal RecordBatch()
    {
    }

    /// <summary>The number of records.</summary>
    public int Count => _records.Count;

    /// <summary>All payloads end to end, so that lines can be sent in one write.</summary>
    public ReadOnlyMemory<byte> Payloads => _bytes.AsMemory(0, _length);

    /// <summary>The position in the store up to which this was read.</summary>
    internal long End { get; set; }

    /// <summary>One record's payload.</summary>
    public ReadOnlyMemory<byte> this[int index] =>
        _bytes.AsMemory(_records[index].Start..(index + 1 < Count ? _records[index + 1].Start : _length));

    /// <summary>A record's id: 32 hex digits that are the same in each repeat, also after a restart.</summary>
    public string IdOf(int index) => RecordId.ToText(_records[index].Id);

    internal int CountAfter(long position) =>
        Count > 0 && _records[0].Position > position ? Count : _records.Count(record => record.Position > position);

    /// <summary>Where a record ends in the store.</summary>
    internal long PositionOf(int index) => _records[index].Position;

    /// <summary>Takes records out, by where they end in the store.</summary>
    internal void RemoveAll(Predicate<long> isUnwanted)
    {
        int kept = 0;
        int length = 0;
        for (int i = 0; i < Count; i++)
        {
            if (!isUnwanted(PositionOf(i)))
            {
                var payload = this[i].Span;
                payload.CopyTo(_bytes.AsSpan(length));
                _records[kept++] = _records[i] with { Start = length };
                length += payload.Length;
            }
        }

        _records.RemoveRange(kept, Count - kept);
        _length = length;
    }

    /// <summary>A record is always taken if it is the first.</summary>
    internal bool HasRoom(int length, int mostRecords) => Count == 0 || (Count < mostRecords && _length + length <= MostBytes);

    /// <summary>Adds a record, and returns the room for its payload.</summary>
    /// <param name="id">Its id.</param>
    /// <param name="length">The length of its payload.</param>
    /// <param name="position">Where it ends in the store.</param>
    internal Span<byte> Add(ReadOnlySpan<byte> id, int length, long position)
    {
        if (_length + length > _bytes.Length)
        {
            Array.Resize(ref _bytes, Math.Max(_length + length, Math.Min(MostBytes, _bytes.Length * 2)));
        }

        _records.Add((BinaryPrimitives.ReadUInt128BigEndian(id), _length, position));
        _length += length;
        return _bytes.AsSpan(_length - length, length);
    }

    internal void Clear()
    {
        _records.Clear();
        _length = 0;
        _bytes = _bytes.Length > MostBytes ? [] : _bytes;
    }
}
