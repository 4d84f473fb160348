namespace Springwood.History;

/// <summary>Reads the events of a log, and parses those that its needles do not rule out.</summary>
internal sealed class EventScanner
{
    private readonly LineReader _lines;
    private readonly TimeZoneInfo _zone;
    private readonly Receiver _receive;
    private EventAssembler? _assembler;
    private long _linesBefore;
    private long _clearEnd;

    public EventScanner(LineReader lines, TimeZoneInfo zone, Receiver receive)
    {
        _lines = lines;
        _zone = zone;
        _receive = receive;
    }

    /// <summary>Takes an event, and the offset of its first line.</summary>
    public delegate void Receiver(LogEntry entry, long offset);

    /// <summary>Null to parse every event. Once the scan has begun, it may only be changed to null.</summary>
    public Needles? Needles { get; set; }

    /// <summary>Null to rule out no event by its time.</summary>
    public TimeRange? Range { get; init; }

    public ScanCounts Counts { get; } = new();

    /// <summary>
    /// Reads a part of a log: from its first bare line at or after <paramref name="start"/>, to the first at or after
    /// <paramref name="end"/>. Parts that meet have each line once between them. The reader must be at the byte before the
    /// start, or at 0 for the first part.
    /// </summary>
    /// <returns>Whether the log goes on after it.</returns>
    public bool ScanPart(long start, long end)
    {
        bool isInside = start == 0;
        if (!isInside && !_lines.TryRead(out _))
        {
            return false;
        }

        bool goesOn = false;
        while (!goesOn && TryReadNext(isInside ? end : 0, out var line))
        {
            bool isBare = BareLines.IsBare(line.Span);
            goesOn = _lines.LineOffset >= end && (isBare || !isInside);
            if (!goesOn && !isInside && isBare)
            {
                isInside = true;
                _linesBefore = _lines.Number - 1;
            }

            if (!goesOn && isInside)
            {
                Read(line, isBare);
            }
        }

        _assembler?.Flush(isAtEnd: !goesOn);
        Counts.Lines = isInside ? _lines.Number - _linesBefore - (goesOn ? 1 : 0) : 0;
        return goesOn;
    }

    /// <summary>
    /// Reads what a growing log has so far. A console event waits for its further lines until <see cref="Pause"/>.
    /// </summary>
    public void ScanMore()
    {
        while (TryReadNext(long.MaxValue, out var line))
        {
            Read(line, BareLines.IsBare(line.Span));
        }

        Counts.Lines = _lines.Number;
    }

    /// <summary>Says that the writer has paused, so that its last event is whole.</summary>
    public void Pause() => _assembler?.CloseEvents();

    /// <summary>Says that a growing log has ended, or cannot be read any further.</summary>
    public void End() => _assembler?.Flush(isAtEnd: true);

    private bool TryReadNext(long skipBefore, out Memory<byte> line)
    {
        if (Needles is not null && _assembler?.IsIdle != false && _lines.Ahead is var ahead && BareLines.IsBare(ahead))
        {
            ahead = ahead[..(int)Math.Clamp(skipBefore - _lines.NextOffset, 0, ahead.Length)];
            int length = BareLines.Measure(ahead[..ClearLength(ahead)], out int count);
            _lines.Skip(length, count);
            Counts.Unparsed += count;
        }

        return _lines.TryRead(out line);
    }

    // How many of the bytes ahead come before any hit. It is kept, lest each odd line have the same bytes searched again.
    private int ClearLength(ReadOnlySpan<byte> ahead)
    {
        long offset = _lines.NextOffset;
        if (offset >= _clearEnd)
        {
            int hit = Needles!.IndexIn(ahead);
            _clearEnd = offset + (hit < 0 ? ahead.LastIndexOf((byte)'\n') + 1 : hit);
        }

        return (int)Math.Min(_clearEnd - offset, ahead.Length);
    }

    private void Read(Memory<byte> line, bool isBare)
    {
        var raw = new RawEvent(new WrappedLine(line), _lines.LineOffset, _lines.Number - _linesBefore)
        {
            IsUnfinished = _lines.IsUnfinished,
            Kind = _lines.IsTooLong ? RawEventKind.TooLong : RawEventKind.Unknown,
        };
        if (!isBare)
        {
            (_assembler ??= new EventAssembler(Parse)).Add(raw);
            return;
        }

        if (_assembler is { IsIdle: false })
        {
            _assembler.Flush(isAtEnd: false);
        }

        raw.Line.Text = line.Span[^1] == '}' ? line : LineText.Trim(LineText.WithoutMarks(line));
        raw.Kind = RawEventKind.Json;
        Parse(raw);
    }

    private void Parse(in RawEvent raw)
    {
        var text = raw.Line.Text.Span;
        bool mayBeWanted = (Needles is null || Needles.IndexIn(text) >= 0) && Range?.Excludes(text) != true;
        switch (raw.Kind)
        {
            case RawEventKind.Console when !mayBeWanted:
                Counts.Events++;
                break;
            case RawEventKind.Console:
                Give(ConsoleEntries.Read(LineText.ToUtf8(text), _zone), raw);
                break;
            case RawEventKind.Json when !mayBeWanted && BareLines.BeginsObject(text) && text[^1] == '}':
                Counts.Unparsed++;
                break;
            case RawEventKind.Json:
                ParseJson(raw, mayBeWanted);
                break;
            case RawEventKind.TooLong:
                CountBroken(raw, LineReader.TooLongProblem, isLost: true);
                break;
            default:
                CountBroken(raw, null, isLost: Needles is not null && mayBeWanted);
                break;
        }
    }

    private void ParseJson(in RawEvent raw, bool mayBeWanted)
    {
        if (JsonEntries.Read(LineText.ToUtf8(raw.Line.Text.Span), _zone, out string problem) is { } entry)
        {
            Give(entry, raw);
        }
        else if (raw.IsUnfinished)
        {
            Counts.IsUnfinished = true;
        }
        else
        {
            CountBroken(raw, problem, mayBeWanted);
        }
    }

    private void Give(LogEntry entry, in RawEvent raw)
    {
        Counts.Events++;
        var wrapper = raw.Line;
        if (wrapper.Instance is not null || (wrapper.Time is not null && entry.Time is null))
        {
            // The console has a process id for its instance, and in a container that is always 1.
            string? own = raw.Kind == RawEventKind.Console ? null : entry.Instance;
            entry = entry with
            {
                Time = entry.Time ?? LogTimes.Parse(wrapper.Time, _zone),
                Service = entry.Service ?? wrapper.Service,
                Instance = own ?? wrapper.Instance ?? entry.Instance,
            };
        }

        _receive(entry, raw.Offset);
    }

    private void CountBroken(in RawEvent raw, string? problem, bool isLost)
    {
        // It may be the start of an event, unless it is all that the log has.
        if (raw.IsUnfinished && raw.Kind == RawEventKind.Unknown && raw.Offset > 0)
        {
            Counts.IsUnfinished = true;
            return;
        }

        Counts.Broken++;
        Counts.Lost += isLost ? 1 : 0;
        if (Counts.FirstProblem is null)
        {
            Counts.FirstProblem = problem ?? UnknownForms.Explain(raw.Line.Text.Span);
            Counts.FirstBrokenLine = raw.Number;
        }
    }
}
