using System.Buffers;

namespace Springwood.History;

/// <summary>
/// Makes events of lines. It takes wrappers off, joins the parts of a line that a wrapper has split, and joins a console event
/// with its further lines. Each writer is followed on its own, so that pods whose lines are mixed keep their own exceptions.
/// </summary>
internal sealed class EventAssembler(EventAssembler.Receiver receive)
{
    private const int MostWriters = 4096;
    private const int MostHeldBytes = 2 * LineReader.MaxLineBytes;

    private readonly Dictionary<string, Held> _splitLines = [];
    private readonly Dictionary<string, Held> _openEvents = [];
    private long _heldBytes;

    public delegate void Receiver(in RawEvent raw);

    /// <summary>Whether nothing waits for a further line.</summary>
    public bool IsIdle => _splitLines.Count == 0 && _openEvents.Count == 0;

    public void Add(RawEvent raw)
    {
        raw.Line.Text = LineText.WithoutColors(LineText.WithoutMarks(raw.Line.Text));
        TextWrappers.Unwrap(ref raw.Line);
        bool isNested = !raw.Line.IsPartial && !_splitLines.ContainsKey(raw.Line.Writer) && JsonWrappers.TryUnwrap(ref raw.Line);
        if (raw.Line.IsPartial || _splitLines.Count > 0)
        {
            AddPart(raw, isNested);
        }
        else
        {
            AddWhole(raw, isNested);
        }

        if (_heldBytes > MostHeldBytes || _splitLines.Count + _openEvents.Count > MostWriters)
        {
            Flush(isAtEnd: false);
        }
    }

    /// <summary>Gives up waiting for anything.</summary>
    public void Flush(bool isAtEnd)
    {
        foreach (var held in TakeAll(_splitLines))
        {
            held.Raw.IsUnfinished = isAtEnd;
            AddWhole(held.Joined(), hasLines: true);
        }

        CloseEvents();
    }

    /// <summary>Gives up waiting for further lines of console events.</summary>
    public void CloseEvents()
    {
        foreach (var held in TakeAll(_openEvents))
        {
            receive(held.Joined());
        }
    }

    private List<Held> TakeAll(Dictionary<string, Held> byWriter)
    {
        var all = new List<Held>(byWriter.Values);
        byWriter.Clear();
        all.Sort((a, b) => a.Raw.Offset.CompareTo(b.Raw.Offset));
        foreach (var held in all)
        {
            _heldBytes -= held.Text.WrittenCount;
        }

        return all;
    }

    private void AddPart(RawEvent raw, bool hasLines)
    {
        string writer = raw.Line.Writer;
        if (!_splitLines.TryGetValue(writer, out var held))
        {
            if (!raw.Line.IsPartial)
            {
                AddWhole(raw, hasLines);
                return;
            }

            held = new Held(raw);
            _splitLines.Add(writer, held);
        }

        Append(held, raw.Line.Text.Span);
        if (!raw.Line.IsPartial)
        {
            held.Raw.IsUnfinished = raw.IsUnfinished;
            AddWhole(Release(_splitLines, writer, held), hasLines: true);
        }
    }

    // What JSON has wrapped may have line breaks and colour codes, which were escaped until now.
    private void AddWhole(RawEvent raw, bool hasLines)
    {
        if (raw.Kind == RawEventKind.TooLong)
        {
            receive(raw);
            return;
        }

        var rest = hasLines ? LineText.WithoutColors(raw.Line.Text) : raw.Line.Text;
        for (int end = 0; end >= 0; rest = rest[(end + 1)..])
        {
            end = hasLines ? rest.Span.IndexOf((byte)'\n') : -1;
            var line = end < 0 ? rest : rest[..end];
            raw.Line.Text = line.Span is [.., (byte)'\r'] ? line[..^1] : line;
            AddLine(raw);
        }
    }

    private void AddLine(RawEvent raw)
    {
        string writer = raw.Line.Writer;
        var trimmed = LineText.Trim(raw.Line.Text);
        bool beginsConsole = ConsoleEntries.Begins(trimmed.Span);
        if (_openEvents.TryGetValue(writer, out var open))
        {
            if (!beginsConsole && !BareLines.BeginsObject(raw.Line.Text.Span))
            {
                Append(open, "\n"u8);
                Append(open, raw.Line.Text.Span);
                return;
            }

            receive(Release(_openEvents, writer, open));
        }

        raw.Line.Text = trimmed;
        if (beginsConsole)
        {
            raw.Kind = RawEventKind.Console;
            var held = new Held(raw);
            _openEvents.Add(writer, held);
            Append(held, trimmed.Span);
        }
        else if (!trimmed.IsEmpty && !IsJournalNote(trimmed.Span))
        {
            raw.Kind = trimmed.Span is [(byte)'{', _, ..] ? RawEventKind.Json : RawEventKind.Unknown;
            receive(raw);
        }
    }

    // Such as "-- Boot 5e1f… --".
    private static bool IsJournalNote(ReadOnlySpan<byte> line) => line.StartsWith("-- "u8) && line.EndsWith(" --"u8);

    private void Append(Held held, ReadOnlySpan<byte> text)
    {
        if (held.Text.WrittenCount + text.Length > LineReader.MaxLineBytes)
        {
            held.Raw.Kind = RawEventKind.TooLong;
            return;
        }

        held.Text.Write(text);
        _heldBytes += text.Length;
    }

    private RawEvent Release(Dictionary<string, Held> byWriter, string writer, Held held)
    {
        byWriter.Remove(writer);
        _heldBytes -= held.Text.WrittenCount;
        return held.Joined();
    }

    private sealed class Held(RawEvent raw)
    {
        public RawEvent Raw = raw;

        public ArrayBufferWriter<byte> Text { get; } = new();

        public RawEvent Joined()
        {
            Raw.Line.Text = System.Runtime.InteropServices.MemoryMarshal.AsMemory(Text.WrittenMemory);
            return Raw;
        }
    }
}
