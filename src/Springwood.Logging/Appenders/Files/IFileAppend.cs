namespace Springwood.Logging.Appenders;

/// <summary>
/// What <see cref="File.OpenHandle"/> cannot give: writes that the system itself puts at the end, and a lock that waits.
/// </summary>
internal interface IFileAppend : IDisposable
{
    /// <summary>False for a pipe or a terminal.</summary>
    bool IsSeekable { get; }

    /// <summary>Writes all the bytes. On failure, <paramref name="written"/> has those that are known to have got out.</summary>
    void Write(ReadOnlySpan<byte> bytes, ref int written);

    /// <summary>Waits until no other process has the lock. A file system without locks still appends.</summary>
    void Lock();

    void Unlock();
}
