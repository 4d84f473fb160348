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
        foreach (var (order, line, fingerprint) in events)
        {
            writer.Write(order.Ticks);
            writer.Write(order.FileStart);
            writer.Write(order.Sequence);
            writer.Write(line.Length);
            writer.Write(line);
            Write(writer, fingerprint);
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
            var order = new EventOrder(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
            byte[] line = reader.ReadBytes(reader.ReadInt32());
            yield return new(order, line, ReadFingerprint(reader));
        }
    }

    public void Dispose() => _file.Dispose();

    private static void Write(BinaryWriter writer, EventFingerprint? fingerprint)
    {
        writer.Write(fingerprint is not null);
        if (fingerprint is not null)
        {
            writer.Write(fingerprint.Likeness);
            writer.Write(fingerprint.Content);
            writer.Write(fingerprint.Log);
            writer.Write(fingerprint.IsJson);
        }
    }

    private static EventFingerprint? ReadFingerprint(BinaryReader reader) =>
        reader.ReadBoolean() ? new(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadBoolean()) : null;
}
