using System.IO.Compression;
using System.Text;

namespace Springwood.History;

/// <summary>Gives the text of a stream that may be gzip or UTF-16. Both are told by content, whatever the file's name.</summary>
internal static class Decoding
{
    private const int MarkBytes = 2;

    /// <summary>Whether the bytes of a file with this start are its text.</summary>
    public static bool IsPlain(ReadOnlySpan<byte> head) => !IsGzip(head) && CharsetOf(head) is null;

    public static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', < 8, < 8, ..];

    public static bool IsGzip(ReadOnlySpan<byte> head) => head is [0x1F, 0x8B, ..];

    /// <summary>The text, which owns <paramref name="stream"/>. It waits for the first two bytes.</summary>
    public static Stream Open(Stream stream)
    {
        var peeked = new PeekedStream(stream);
        if (IsGzip(peeked.Head))
        {
            peeked = new PeekedStream(new GZipStream(new GzipInput(peeked), CompressionMode.Decompress));
        }

        return CharsetOf(peeked.Head) is { } charset ? Encoding.CreateTranscodingStream(peeked, charset, Encoding.UTF8) : peeked;
    }

    // Windows PowerShell writes UTF-16 when output is redirected.
    private static Encoding? CharsetOf(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, ..] or [(byte)'{', 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, (byte)'{', ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private sealed class PeekedStream : ForwardStream
    {
        private readonly Stream _rest;
        private Memory<byte> _head = new byte[MarkBytes];

        public PeekedStream(Stream stream)
        {
            _rest = stream;
            _head = _head[..stream.ReadAtLeast(_head.Span, MarkBytes, throwOnEndOfStream: false)];
        }

        public ReadOnlySpan<byte> Head => _head.Span;

        public override int Read(Span<byte> buffer)
        {
            if (_head.IsEmpty)
            {
                return _rest.Read(buffer);
            }

            int count = Math.Min(_head.Length, buffer.Length);
            _head.Span[..count].CopyTo(buffer);
            _head = _head[count..];
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            _rest.Dispose();
            base.Dispose(disposing);
        }
    }

    /// <summary>
    /// Shows that an archive is cut short, which .NET does only under a switch of the whole process. It adds one byte at the end:
    /// after a whole archive the inflater leaves that byte and stops, and inside one it takes the byte and asks for more.
    /// </summary>
    private sealed class GzipInput(Stream archive) : ForwardStream
    {
        private bool _hasEnded;

        public override int Read(Span<byte> buffer)
        {
            if (buffer.IsEmpty)
            {
                return 0;
            }

            if (_hasEnded)
            {
                throw new InvalidDataException("The archive is cut short.");
            }

            int count = archive.Read(buffer);
            if (count > 0)
            {
                return count;
            }

            _hasEnded = true;
            buffer[0] = 0;
            return 1;
        }

        protected override void Dispose(bool disposing)
        {
            archive.Dispose();
            base.Dispose(disposing);
        }
    }
}
