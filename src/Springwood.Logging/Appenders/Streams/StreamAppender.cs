using System.Runtime.InteropServices;
using Springwood.Routing;

namespace Springwood.Logging.Appenders;

/// <summary>Writes whole records, one by one or in batches, to a file or the console.</summary>
internal sealed class StreamAppender(IByteOutput output, StreamSettings settings) : BatchingAppender, IBuiltInAppender
{
    // What a pipe takes in one piece, so that other writers' text cannot land inside a line.
    private const int ConsoleBatch = 4096;

    private readonly IRollingOutput? _rolling = output as IRollingOutput;
    private readonly bool _flushesEachEvent = settings.FlushesEachEvent;
    private readonly List<int> _ends = [];
    private byte[] _buffer = [];
    private int _length;
    private bool _isWriting;

    // The events that wait for a rollover, or for the buffer to be written.
    private int _waiting;

    protected override LogEncoder Encoder => settings.Encoder;

    private AppenderContext Context => Runner.Context;

    public AppenderFacts Describe() => output.Describe() with { Encoder = Encoder, Held = () => _ends.Count + _waiting };

    protected override void Add(LogEvent logEvent, ReadOnlySpan<byte> record, bool isInBatch)
    {
        if (_isWriting)
        {
            // A replaced console writer has logged.
            Health.CountDropped(1);
            return;
        }

        if (_rolling is not null && _rolling.IsDue(logEvent.UtcTicks, _length))
        {
            _waiting++;
            Roll(logEvent.UtcTicks);
            _waiting--;
        }

        bool holds = isInBatch || !(_flushesEachEvent || ProcessEnd.IsNear);
        if ((holds && record.Length <= _buffer.Length - _length) || MakeRoom(record.Length, holds))
        {
            record.CopyTo(_buffer.AsSpan(_length));
            _length += record.Length;
            _ends.Add(_length);
        }
        else
        {
            _ends.Add(record.Length);
            WriteOut(record);
        }
    }

    // Each write opens the output if it is closed, so a failure here need not start it again.
    protected override void Start()
    {
        try
        {
            output.Open(Context);
            PrepareOutput([]);
        }
        catch (Exception exception)
        {
            Health.Fail(exception, 0);
        }
    }

    protected override void EndBatch()
    {
        if (_flushesEachEvent || ProcessEnd.IsNear)
        {
            Drain();
        }
    }

    protected override void Flush() => Drain();

    protected override void Tick()
    {
        // In this order, held events go neither to a deleted file nor to the next period's.
        output.Watch(Context);
        Drain();
        _rolling?.LetGoIfEnded();
    }

    protected override void Stop()
    {
        // A file that was deleted since the last tick must not take the held events with it, nor go unreported.
        Watch();
        Drain();
        _buffer = [];
        output.Close();
    }

    private void Watch()
    {
        try
        {
            output.Watch(Context);
        }
        catch (Exception exception)
        {
            Health.Fail(exception, 0);
        }
    }

    private void Roll(long ticks)
    {
        Drain();
        try
        {
            if (!Health.IsBackingOff)
            {
                _rolling!.Roll(Context, ticks);
            }
        }
        catch (Exception exception)
        {
            Health.Fail(exception, 0);
        }
    }

    /// <summary>Empties the buffer, and tells whether a record is to go into it.</summary>
    private bool MakeRoom(int length, bool holds)
    {
        _waiting++;
        Drain();
        _waiting--;
        if (holds && _buffer.Length == 0)
        {
            _buffer = new byte[Runner.Facts.MayStall && _flushesEachEvent ? ConsoleBatch : settings.BufferSize];
        }

        return holds && length <= _buffer.Length;
    }

    private void Drain()
    {
        // The report of a failure may be logged to this appender, and so refill the buffer.
        while (_ends.Count > 0 && !_isWriting)
        {
            WriteOut(_buffer.AsSpan(0, _length));
        }
    }

    /// <summary>Writes the records that end at <see cref="_ends"/>, and counts each as written or failed.</summary>
    private void WriteOut(ReadOnlySpan<byte> bytes)
    {
        Exception? failure = null;
        bool tries = !Health.IsBackingOff;
        int written = 0;
        _isWriting = true;
        try
        {
            if (tries)
            {
                output.Open(Context);
                PrepareOutput(bytes);
                output.Write(bytes, ref written);
            }
        }
        catch (Exception exception)
        {
            failure = exception;
            output.Close();
        }

        int count = _ends.Count;
        int whole = failure is null ? count : WholeRecords(written);
        _ends.Clear();
        _length = 0;
        _isWriting = false;
        if (failure is not null)
        {
            Health.CountPartlyWritten(whole);
            Health.Fail(failure, count - whole);
        }
        else if (tries)
        {
            Health.CountWritten(count);
        }
        else
        {
            Health.CountFailed(count);
        }
    }

    private void PrepareOutput(ReadOnlySpan<byte> next)
    {
        int written = 0;
        if (output.IsEmpty)
        {
            var header = new LogBuffer();
            Encoder.WriteHeader(header);
            output.Write(header.Written, ref written);
        }
        else if (output.IsTorn && next.EndsWith(settings.LineEnd))
        {
            output.Write(settings.LineEnd, ref written);
        }
    }

    private int WholeRecords(int written)
    {
        int at = CollectionsMarshal.AsSpan(_ends).BinarySearch(written);
        return at >= 0 ? at + 1 : ~at;
    }
}
