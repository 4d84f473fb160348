using Springwood.Values;

namespace Springwood.Logging.Shipping;

/// <summary>
/// A record with each part of an event, for servers that take fields and not lines. <see cref="StoredEvent"/> reads it.
/// </summary>
internal sealed class EventFormat(int limit, IReadOnlyDictionary<string, string> properties) : RecordFormat
{
    private readonly ExceptionPrinter _printer = new() { LineEnd = "\n" };

    internal override string Name => "events";

    internal override void Write(LogEvent logEvent, UInt128 id, LogBuffer output)
    {
        int start = output.Length;
        Write(logEvent, output, int.MaxValue, null);
        if (output.Length - start <= limit)
        {
            return;
        }

        var lengths = new List<int>();
        output.Truncate(start);
        Write(logEvent, output, int.MaxValue, lengths);
        int longest = Cutting.FairShare(lengths, output.Length - start - limit);
        if (longest < Cutting.ShortestText)
        {
            throw new InvalidOperationException($"The event cannot be cut to {limit} bytes. Raise \"maxEventSize\".");
        }

        output.Truncate(start);
        Write(logEvent, output, longest, null);
    }

    private static StoredKind KindOf(object? value) => value switch
    {
        null => StoredKind.Null,
        bool => StoredKind.Flag,
        int or long or short or byte or sbyte or uint or ulong or ushort or decimal => StoredKind.Number,
        double number when double.IsFinite(number) => StoredKind.Number,
        float number when float.IsFinite(number) => StoredKind.Number,
        _ => StoredKind.Text,
    };

    // In ISO 8601, as in JSON. The invariant culture would put the month first.
    private static bool TryWriteDate(object? value, LogBuffer output)
    {
        bool isDate = value is DateTime or DateTimeOffset;
        if (isDate)
        {
            output.Append(((IFormattable)value!).ToString("O", null));
        }

        return isDate;
    }

    private void Write(LogEvent e, LogBuffer output, int longest, List<int>? lengths)
    {
        output.AddNumber(e.UtcTicks);
        output.Append((byte)e.Level);
        output.Append((byte)(e.Activity?.ActivityTraceFlags ?? 0));
        output.AddNumber(e.EventId.Id);
        output.AddNumber(e.CallerLine);
        Add(e.LoggerName);
        Add(e.ThreadName);
        int start = output.BeginText();
        e.WriteMessage(output, escapes: false);
        End(start);
        Add(e.ArgumentCount > 0 ? e.Template : null);
        Add(e.EventId.Name);
        Add(e.TraceId);
        Add(e.SpanId);
        Add(e.CallerFile);
        Add(e.CallerMember);
        Add(e.Exception?.GetType().FullName);
        Add(e.Exception is null ? null : ObjectText.MessageOf(e.Exception));
        start = output.BeginText();
        if (e.Exception is not null)
        {
            _printer.Print(e, output);
            End(start);
        }

        foreach (var (key, value) in properties.Count == 0 ? [] : properties.Where(pair => e.Context.IndexOf(pair.Key) < 0))
        {
            start = BeginValue(key, value);
            output.Append(value);
            End(start);
        }

        foreach (var entry in e.Context.Entries)
        {
            start = BeginValue(entry.Key, entry.Value);
            if (!TryWriteDate(entry.Value, output))
            {
                entry.WriteText(output);
            }

            End(start);
        }

        Add(null);
        for (int i = 0; i < e.ArgumentCount; i++)
        {
            object? value = e.BoxArgument(i);
            start = BeginValue(e.ArgumentName(i), value);
            if (!TryWriteDate(value, output))
            {
                e.WriteArgumentText(i, output);
            }

            End(start);
        }

        Add(null);

        int BeginValue(string key, object? value)
        {
            Add(key);
            output.Append((byte)KindOf(value));
            return output.BeginText();
        }

        void Add(string? text)
        {
            int length = output.AddText(text, longest);
            lengths?.Add(length);
        }

        void End(int begun)
        {
            int length = output.EndText(begun, longest);
            lengths?.Add(length);
        }
    }
}
