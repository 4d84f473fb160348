namespace Springwood.Logging.Shipping;

/// <summary>
/// Records in order, each an id and a payload. One that has been read stays until it is released. Positions only grow. It is not
/// thread-safe.
/// </summary>
internal interface IRecordStore : IDisposable
{
    /// <summary>The most bytes that it holds.</summary>
    long Capacity { get; }

    /// <summary>Where the oldest record that is not released begins.</summary>
    long Start { get; }

    /// <summary>Where the next read begins.</summary>
    long Next { get; set; }

    long End { get; }

    /// <summary>False if there is no room.</summary>
    bool TryAdd(ReadOnlySpan<byte> record);

    void Read(RecordBatch batch, int mostRecords);

    /// <summary>Forgets the records before a position.</summary>
    void Release(long position);
}
