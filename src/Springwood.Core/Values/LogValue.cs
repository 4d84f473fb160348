using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>
/// An argument, unboxed. Scalars of up to 16 bytes lie in the struct. Anything that could change or run user code is turned into
/// text at the call and lies in the event's store, so a layout can run later, on any thread.
/// </summary>
internal struct LogValue
{
    /// <summary>The string, or the original of a stored value where there is one.</summary>
    public object? Reference;
    public ValueKind Kind;

    /// <summary>Whether the original is too large for a copy of the event to keep. Weighing the event finds out.</summary>
    public bool IsLarge;
    private Payload _payload;

    /// <summary>Takes the value if it is a scalar. The JIT reduces this to one branch for each value type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TrySetScalar<T>(T value)
    {
        var kind = typeof(T) == typeof(int) ? ValueKind.Int32
            : typeof(T) == typeof(long) ? ValueKind.Int64
            : typeof(T) == typeof(double) ? ValueKind.Double
            : typeof(T) == typeof(bool) ? ValueKind.Boolean
            : typeof(T) == typeof(decimal) ? ValueKind.Decimal
            : typeof(T) == typeof(Guid) ? ValueKind.Guid
            : typeof(T) == typeof(DateTime) ? ValueKind.DateTime
            : typeof(T) == typeof(DateTimeOffset) ? ValueKind.DateTimeOffset
            : typeof(T) == typeof(TimeSpan) ? ValueKind.TimeSpan
            : typeof(T) == typeof(float) ? ValueKind.Single
            : typeof(T) == typeof(uint) ? ValueKind.UInt32
            : typeof(T) == typeof(ulong) ? ValueKind.UInt64
            : typeof(T) == typeof(short) ? ValueKind.Int16
            : typeof(T) == typeof(ushort) ? ValueKind.UInt16
            : typeof(T) == typeof(byte) ? ValueKind.Byte
            : typeof(T) == typeof(sbyte) ? ValueKind.SByte
            : ValueKind.Null;
        if (kind == ValueKind.Null)
        {
            return false;
        }

        Kind = kind;
        Unsafe.As<Payload, T>(ref _payload) = value;
        return true;
    }

    /// <summary>Takes the value if it is null, a string or a boxed scalar.</summary>
    public bool TrySetBoxed(object? value) => value switch
    {
        null or string => SetString((string?)value),
        int v => TrySetScalar(v),
        long v => TrySetScalar(v),
        double v => TrySetScalar(v),
        bool v => TrySetScalar(v),
        decimal v => TrySetScalar(v),
        Guid v => TrySetScalar(v),
        DateTime v => TrySetScalar(v),
        DateTimeOffset v => TrySetScalar(v),
        TimeSpan v => TrySetScalar(v),
        float v => TrySetScalar(v),
        uint v => TrySetScalar(v),
        ulong v => TrySetScalar(v),
        short v => TrySetScalar(v),
        ushort v => TrySetScalar(v),
        byte v => TrySetScalar(v),
        sbyte v => TrySetScalar(v),
        _ => false,
    };

    public bool SetString(string? value)
    {
        Kind = value is null ? ValueKind.Null : ValueKind.String;
        Reference = value;
        return true;
    }

    /// <summary>Points at stored bytes: the text from start to middle, and any JSON from middle to end.</summary>
    public void SetStored(ValueKind kind, object? original, int start, int middle, int end)
    {
        Kind = kind;
        Reference = original;
        IsLarge = false;
        Unsafe.As<Payload, (int, int, int)>(ref _payload) = (start, middle, end);
    }

    public readonly T As<T>()
        where T : struct => Unsafe.As<Payload, T>(ref Unsafe.AsRef(in _payload));

    public readonly ReadOnlySpan<byte> StoredText(LogBuffer store)
    {
        var (start, middle, _) = As<(int, int, int)>();
        return store.Written[start..middle];
    }

    public readonly ReadOnlySpan<byte> StoredJson(LogBuffer store)
    {
        var (start, middle, end) = As<(int, int, int)>();
        return store.Written[(Kind == ValueKind.Json ? start : middle)..end];
    }

    /// <summary>The value with the type that it had at the call, or its text where the original was not kept.</summary>
    public readonly object? Box(LogBuffer? store) => Kind switch
    {
        ValueKind.Null => null,
        ValueKind.String => Reference,
        ValueKind.Boolean => As<bool>(),
        ValueKind.SByte => As<sbyte>(),
        ValueKind.Byte => As<byte>(),
        ValueKind.Int16 => As<short>(),
        ValueKind.UInt16 => As<ushort>(),
        ValueKind.Int32 => As<int>(),
        ValueKind.UInt32 => As<uint>(),
        ValueKind.Int64 => As<long>(),
        ValueKind.UInt64 => As<ulong>(),
        ValueKind.Single => As<float>(),
        ValueKind.Double => As<double>(),
        ValueKind.Decimal => As<decimal>(),
        ValueKind.Guid => As<Guid>(),
        ValueKind.DateTime => As<DateTime>(),
        ValueKind.DateTimeOffset => As<DateTimeOffset>(),
        ValueKind.TimeSpan => As<TimeSpan>(),
        _ => Reference ?? System.Text.Encoding.UTF8.GetString(StoredText(store!)),
    };

    [InlineArray(2)]
    private struct Payload
    {
        private long _first;
    }
}
