using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>A compiled Java date format in one time zone. It is thread-safe, and writing allocates nothing.</summary>
internal sealed class DateFormat
{
    private readonly DateField[] _fields;
    private readonly DateFieldWriter _writer;
    private readonly int[] _fractionDigits;

    // The last second's text, under a sequence lock: _version is odd while a writer is inside, and a reader keeps its copy
    // only if the version was even and did not move. Each torn value is still within bounds, so a lost race is harmless.
    private readonly byte[] _cachedText;
    private readonly int[] _cachedFractionStarts;
    private long _cachedSecond = -1;
    private int _cachedLength;
    private int _version;

    private DateFormat(DateField[] fields, TimeZoneInfo zone, DateNames names)
    {
        _fields = fields;
        Zone = zone;
        _writer = new DateFieldWriter(zone, names, fields.Any(f => f.Letter == 'z'));
        List<int> fractionDigits = [];
        foreach (var field in fields)
        {
            MaxLength += _writer.MaxLength(field);
            FinestUnit = field.Unit < FinestUnit ? field.Unit : FinestUnit;
            if (field.Letter == 'S')
            {
                fractionDigits.Add(field.Count);
            }
        }

        _fractionDigits = [.. fractionDigits];
        _cachedText = new byte[MaxLength];
        _cachedFractionStarts = new int[_fractionDigits.Length];
    }

    public IReadOnlyList<DateField> Fields => _fields;

    public TimeZoneInfo Zone { get; }

    /// <summary>The finest unit that the format shows.</summary>
    public DateUnit FinestUnit { get; } = DateUnit.None;

    /// <summary>The most bytes that a date can take.</summary>
    public int MaxLength { get; }

    /// <exception cref="PatternException">The format has a mistake.</exception>
    public static DateFormat Parse(string format, TimeZoneInfo zone) => Parse(format, zone, DateNames.English);

    /// <exception cref="PatternException">The format has a mistake.</exception>
    public static DateFormat Parse(string format, TimeZoneInfo zone, DateNames names) =>
        new(DateFormatParser.Parse(format), zone, names);

    /// <summary>Formats without the cache.</summary>
    public string Format(DateTimeOffset time)
    {
        var text = new byte[MaxLength];
        return Encoding.UTF8.GetString(text, 0, Render(time.UtcTicks, text, new int[_fractionDigits.Length]));
    }

    public void Write(DateTimeOffset time, LogBuffer output) => output.Advance(Write(time, output.GetSpan(MaxLength)));

    /// <summary>Writes into a span of at least <see cref="MaxLength"/> bytes, and returns how many it used.</summary>
    public int Write(DateTimeOffset time, Span<byte> destination)
    {
        var ticks = time.UtcTicks;
        var (second, fraction) = Math.DivRem(ticks, TimeSpan.TicksPerSecond);
        var version = Volatile.Read(ref _version);
        if (second == _cachedSecond && (version & 1) == 0)
        {
            var length = _cachedLength;
            _cachedText.AsSpan(0, length).CopyTo(destination);
            for (var i = 0; i < _fractionDigits.Length; i++)
            {
                DateFieldWriter.Fraction(fraction, destination.Slice(_cachedFractionStarts[i], _fractionDigits[i]));
            }

            Volatile.ReadBarrier();
            if (version == _version)
            {
                return length;
            }
        }

        return RenderAndCache(ticks, destination);
    }

    private int RenderAndCache(long ticks, Span<byte> destination)
    {
        Span<int> fractionStarts = stackalloc int[_fractionDigits.Length];
        var length = Render(ticks, destination, fractionStarts);
        var version = Volatile.Read(ref _version);
        if ((version & 1) == 0 && Interlocked.CompareExchange(ref _version, version + 1, version) == version)
        {
            destination[..length].CopyTo(_cachedText);
            fractionStarts.CopyTo(_cachedFractionStarts);
            _cachedLength = length;
            _cachedSecond = ticks / TimeSpan.TicksPerSecond;
            Volatile.Write(ref _version, version + 2);
        }

        return length;
    }

    private int Render(long utcTicks, Span<byte> destination, Span<int> fractionStarts)
    {
        // Whole seconds, because .NET ends some zone rules a millisecond early and the cache must not see that.
        var (second, fraction) = Math.DivRem(utcTicks, TimeSpan.TicksPerSecond);
        var offset = Zone.GetUtcOffset(new DateTimeOffset(utcTicks - fraction, TimeSpan.Zero));
        var localSecond = second + (offset.Ticks / TimeSpan.TicksPerSecond);
        localSecond = Math.Clamp(localSecond, 0, DateTime.MaxValue.Ticks / TimeSpan.TicksPerSecond);
        var local = new DateTime((localSecond * TimeSpan.TicksPerSecond) + fraction);
        var length = 0;
        var fractions = 0;
        foreach (var field in _fields)
        {
            if (field.Letter == 'S')
            {
                fractionStarts[fractions++] = length;
            }

            length += _writer.Write(field, local, offset, destination[length..]);
        }

        return length;
    }
}
