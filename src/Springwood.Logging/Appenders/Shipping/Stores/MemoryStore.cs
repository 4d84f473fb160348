using System.Buffers.Binary;

namespace Springwood.Logging.Shipping;

/// <summary>Records in pages of memory, which are reused, and are taken only while there is a backlog.</summary>
internal sealed class MemoryStore(int mostRecords, long capacity) : IRecordStore
{
    private const int PageSize = 64 * 1024;
    private const int MostSparePages = 64;

    private readonly List<byte[]> _pages = [];
    private readonly Stack<byte[]> _spare = [];
    private long _firstPage;

    public long Capacity => capacity;

    public int Count { get; private set; }

    public long Start { get; private set; }

    public long Next { get; set; }

    public long End { get; private set; }

    public bool TryAdd(ReadOnlySpan<byte> record)
    {
        if (Count >= mostRecords || End - Start + sizeof(int) + record.Length > capacity)
        {
            return false;
        }

        Span<byte> length = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, record.Length);
        Append(length);
        Append(record);
        Count++;
        return true;
    }

    public void Read(RecordBatch batch, int mostRecords)
    {
        Span<byte> head = stackalloc byte[sizeof(int) + RecordId.Size];
        while (Next < End)
        {
            Copy(Next, head);
            int length = BinaryPrimitives.ReadInt32LittleEndian(head) - RecordId.Size;
            if (!batch.HasRoom(length, mostRecords))
            {
                return;
            }

            long payload = Next + head.Length;
            Next = payload + length;
            Copy(payload, batch.Add(head[sizeof(int)..], length, Next));
        }
    }

    public void Release(long position)
    {
        for (; Start < position; Count--)
        {
            Start += sizeof(int) + LengthAt(Start);
        }

        int done = (int)((Start / PageSize) - _firstPage);
        for (int i = 0; i < done && _spare.Count < Math.Min(MostSparePages, (capacity / 4 / PageSize) + 1); i++)
        {
            _spare.Push(_pages[i]);
        }

        _pages.RemoveRange(0, done);
        _firstPage += done;
    }

    /// <summary>Removes the oldest record, and returns it.</summary>
    public byte[] Dequeue()
    {
        byte[] record = new byte[LengthAt(Start)];
        Copy(Start + sizeof(int), record);
        Release(Start + sizeof(int) + record.Length);
        return record;
    }

    public void Dispose() => _spare.Clear();

    private int LengthAt(long position)
    {
        Span<byte> length = stackalloc byte[sizeof(int)];
        Copy(position, length);
        return BinaryPrimitives.ReadInt32LittleEndian(length);
    }

    private Span<byte> PageFrom(long position) =>
        _pages[(int)((position / PageSize) - _firstPage)].AsSpan((int)(position % PageSize));

    private void Append(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (End / PageSize == _firstPage + _pages.Count)
            {
                _pages.Add(_spare.TryPop(out byte[]? page) ? page : GC.AllocateUninitializedArray<byte>(PageSize));
            }

            var room = PageFrom(End);
            int count = Math.Min(room.Length, bytes.Length);
            bytes[..count].CopyTo(room);
            bytes = bytes[count..];
            End += count;
        }
    }

    private void Copy(long position, Span<byte> target)
    {
        while (!target.IsEmpty)
        {
            var source = PageFrom(position);
            int count = Math.Min(source.Length, target.Length);
            source[..count].CopyTo(target);
            target = target[count..];
            position += count;
        }
    }
}
