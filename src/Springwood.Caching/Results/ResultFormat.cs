using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.Extensions.Caching.Hybrid;

namespace Springwood.Caching;

/// <summary>Turns results of one type into bytes and back: by the application's serializer, or as JSON that is checked.</summary>
internal sealed class ResultFormat<T>
{
    private readonly IHybridCacheSerializer<T>? _own;
    private readonly JsonTypeInfo<T>? _json;
    private readonly string _obstacle =
        $"there is no JSON metadata for {typeof(T)}. Pass a JsonSerializerContext that has it to AddCacheSerialization";

    public ResultFormat(IHybridCacheSerializer<T>? own, JsonSerializerOptions options)
    {
        // HybridCache's own serializer of strings cannot write null.
        _own = own?.GetType().Assembly == typeof(HybridCacheOptions).Assembly ? null : own;
        Shape = $"{typeof(T)} {_own?.GetType()}";
        try
        {
            if (_own is null && options.TryGetTypeInfo(typeof(T), out var info))
            {
                Shape = ResultJson.ShapeOf(info);
                _json = (JsonTypeInfo<T>)info;
            }
        }
        catch (Exception fault) when (fault is InvalidOperationException or NotSupportedException or ArgumentException)
        {
            _obstacle = fault.Message;
        }
    }

    /// <summary>What must be the same for a process to read another's entry.</summary>
    public string Shape { get; }

    public T Read(ReadOnlyMemory<byte> bytes) =>
        _own is null ? JsonSerializer.Deserialize(bytes.Span, _json!)! : _own.Deserialize(new ReadOnlySequence<byte>(bytes));

    /// <summary>The bytes, or null with the reason why a hit could not give the same result.</summary>
    public byte[]? TryWrite(T result, out string? reason)
    {
        try
        {
            return _own is null ? TryWriteJson(result, out reason) : WriteOwn(result, out reason);
        }
        catch (Exception fault)
        {
            // Only the serializer's messages are known to name types and members, and no values.
            bool isSerializers = fault is NotSupportedException or InvalidOperationException
                && fault.Source == typeof(JsonSerializer).Assembly.GetName().Name;
            reason = isSerializers ? fault.Message : $"copying its result has thrown {fault.GetType().Name}";
            return null;
        }
    }

    private byte[] WriteOwn(T result, out string? reason)
    {
        var buffer = new ArrayBufferWriter<byte>();
        _own!.Serialize(result, buffer);
        reason = null;
        return buffer.WrittenSpan.ToArray();
    }

    private byte[]? TryWriteJson(T result, out string? reason)
    {
        if (_json is null)
        {
            reason = _obstacle;
            return null;
        }

        // Writing would use up a lazy sequence that the caller is about to get.
        byte[]? bytes = null;
        string? difference = CopyCheck.FindDifference(result, result);
        if (difference is null)
        {
            bytes = JsonSerializer.SerializeToUtf8Bytes(result, _json);
            difference = CopyCheck.FindDifference(result, Read(bytes));
        }

        reason = difference is null ? null : $"result{difference}. Return plain data, or register an IHybridCacheSerializer";
        return difference is null ? bytes : null;
    }
}
