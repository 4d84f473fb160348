using System.Globalization;

namespace Springwood.Logging.Shipping;

/// <summary>How a record becomes datagrams.</summary>
internal abstract class Datagrams
{
    public static Datagrams Whole { get; } = new One();

    /// <summary>One for each message of a syslog record, which stands behind its length and a space.</summary>
    public static Datagrams Counted { get; } = new EachCounted();

    public abstract void Send(ReadOnlySpan<byte> record, Action<ReadOnlySpan<byte>> send);

    private sealed class One : Datagrams
    {
        public override void Send(ReadOnlySpan<byte> record, Action<ReadOnlySpan<byte>> send)
        {
            if (!record.IsEmpty)
            {
                send(record);
            }
        }
    }

    private sealed class EachCounted : Datagrams
    {
        public override void Send(ReadOnlySpan<byte> record, Action<ReadOnlySpan<byte>> send)
        {
            while (!record.IsEmpty)
            {
                int start = record.IndexOf((byte)' ') + 1;
                int length = int.Parse(record[..(start - 1)], CultureInfo.InvariantCulture);
                send(record.Slice(start, length));
                record = record[(start + length)..];
            }
        }
    }
}
