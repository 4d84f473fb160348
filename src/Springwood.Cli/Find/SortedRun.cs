using Springwood.Cli.Logs;

namespace Springwood.Cli.Find;

/// <summary>Sorted events in a temporary file.</summary>
internal sealed class SortedRun : IDisposable
{
    private readonly FileStream _file;
    private readonly long _count;

    public SortedRun(IEnumerable<FoundEvent> events)
    {
        _file = new FileStream(TemporaryFiles.Create(), FileAccess.ReadWrite, 32 * 1024);
        var writer = new BinaryWriter(_file);
        foreach (var (order, line) in events)
        {
            writer.Write(order.Ticks);
            writer.Write(order.FileStart);
            writer.Write(order.Sequence);
            writer.Write(line.Length);
            writer.Write(line);
            _count++;
        }

        writer.Flush();
    }

    public IEnumerable<FoundEvent> Read()
    {
        _file.Position = 0;
        var reader = new BinaryReader(_file);
        for (long i = 0; i < _count; i++)
        {
            yield return new(
                new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64()), reader.ReadBytes(reader.ReadInt32()));
        }
    }

    public void Dispose() => _file.Dispose();
}
