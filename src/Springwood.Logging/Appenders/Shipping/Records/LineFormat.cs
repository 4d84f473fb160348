using System.Text;
using Springwood.CompilerServices;

namespace Springwood.Logging.Shipping;

/// <summary>A record that is an encoder's output, cut to a limit. A JSON object gains the event's id as its last field.</summary>
internal sealed class LineFormat : RecordFormat
{
    public const string Logstash = "net.logstash.logback.encoder.LogstashEncoder";

    private readonly LogEncoder _encoder;
    private readonly int _limit;
    private readonly byte[]? _idName;
    private readonly byte[] _otherIdName;

    public LineFormat(LogEncoder encoder, string? idField, int limit)
    {
        idField = encoder is JsonLineLayout { IsGelf: true } && idField is [not '_', ..] ? "_" + idField : idField;
        _encoder = encoder;
        _limit = limit;
        _idName = idField is null ? null : FieldNames.Encode(idField);
        _otherIdName = FieldNames.Encode("_" + idField);
        IdField = idField;
        IsJson = encoder is JsonLineLayout or DecoratedJsonLayout;
    }

    /// <summary>Keeps records that only one kind of server reads out of the spool of another.</summary>
    public string Kind { get; set; } = "lines";

    /// <summary>Whether a record ends in a NUL, in place of the encoder's line end.</summary>
    public bool EndsInNul { get; set; }

    public bool IsGelf => _encoder is JsonLineLayout { IsGelf: true };

    internal override string Name => Kind;

    internal override LogEncoder Encoder => _encoder;

    /// <summary>With no encoder given, it is one of the usual class.</summary>
    public static LineFormat Read(PluginSettings settings, int limit, string usualEncoder = Logstash)
    {
        string? idField = ReadIdField(settings);
        if (settings.HasEncoder("encoder"))
        {
            return new LineFormat(settings.Encoder("encoder"), idField, limit);
        }

        var node = new ConfigNode("encoder", settings.Node.Place);
        var json = settings.Binding.Create<LogEncoder>(node, $"encoder of {settings.Title}", settings.Layouts, usualEncoder)!;
        var charset = Charsets.Read(settings, "charset");
        return new LineFormat(charset is null or UTF8Encoding ? json : new CharsetEncoder(json, charset), idField, limit);
    }

    internal override void Write(LogEvent logEvent, UInt128 id, LogBuffer output)
    {
        int start = output.Length;
        RecordId.Current = id;
        try
        {
            _encoder.Encode(logEvent, output);
        }
        finally
        {
            RecordId.Current = 0;
        }

        if (IsJson && _idName is not null)
        {
            AddId(id, output, start);
        }

        if (EndsInNul)
        {
            output.Truncate(output.Length - LineEndOf(output.Written[start..]).Length);
            output.Append((byte)0);
        }

        if (output.Length - start > _limit)
        {
            Cut(output, start);
        }
    }

    private static ReadOnlySpan<byte> LineEndOf(ReadOnlySpan<byte> line) => line switch
    {
        [.., (byte)'\r', (byte)'\n'] => "\r\n"u8,
        [.., (byte)'\n'] => "\n"u8,
        [.., 0] => "\0"u8,
        _ => [],
    };

    private void AddId(UInt128 id, LogBuffer output, int start)
    {
        var line = output.Written[start..];
        var lineEnd = LineEndOf(line);
        if (line[..^lineEnd.Length] is not [.., var last, (byte)'}'])
        {
            return;
        }

        bool isTaken = line.IndexOf(_idName) >= 0;
        output.Truncate(output.Length - lineEnd.Length - 1);
        output.Append(last == '{' ? [] : ","u8);
        output.Append(isTaken ? _otherIdName : _idName);
        output.Append((byte)'"');
        RecordId.WriteText(id, output);
        output.Append("\"}"u8);
        output.Append(lineEnd);
    }

    private void Cut(LogBuffer output, int start)
    {
        if (_encoder is LogLayout && !IsJson)
        {
            byte[] lineEnd = [.. LineEndOf(output.Written[start..])];
            output.Cut(start, _limit - lineEnd.Length);
            output.Append(lineEnd);
        }
        else if (!IsJson || !output.TryCutJson(start, _limit))
        {
            throw new InvalidOperationException($"The event cannot be cut to {_limit} bytes. Raise \"maxEventSize\".");
        }
    }
}
