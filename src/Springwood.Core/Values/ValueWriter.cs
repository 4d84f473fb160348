using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>Writes a <see cref="LogValue"/> as text or as JSON. It runs no user code.</summary>
internal static class ValueWriter
{
    /// <summary>Writes the value unescaped, in the invariant culture.</summary>
    public static void WriteText(LogBuffer output, in LogValue value, LogBuffer? store, string? format = null)
    {
        switch (value.Kind)
        {
            case ValueKind.Null:
                output.Append("(null)"u8);
                break;
            case ValueKind.String:
                output.Append((string)value.Reference!);
                break;
            case ValueKind.Boolean:
                output.Append(value.As<bool>() ? "True"u8 : "False"u8);
                break;
            case >= ValueKind.Text:
                output.Append(value.StoredText(store!));
                break;
            default:
                if (format is null)
                {
                    WriteScalar(output, value);
                }
                else
                {
                    WriteFormatted(output, value, format);
                }

                break;
        }
    }

    /// <summary>Writes numbers and booleans bare, dates in ISO 8601, and what JSON has no type for as a string.</summary>
    public static void WriteJson(LogBuffer output, in LogValue value, LogBuffer? store)
    {
        switch (value.Kind)
        {
            case ValueKind.Null:
                output.Append("null"u8);
                break;
            case ValueKind.Boolean:
                output.Append(value.As<bool>() ? "true"u8 : "false"u8);
                break;
            case ValueKind.String:
                output.AppendJsonString((string)value.Reference!);
                break;
            case ValueKind.Double when !double.IsFinite(value.As<double>()):
            case ValueKind.Single when !float.IsFinite(value.As<float>()):
            case ValueKind.Text or ValueKind.Guid or ValueKind.TimeSpan:
                WriteQuoted(output, value, store, null);
                break;
            case ValueKind.DateTime or ValueKind.DateTimeOffset:
                WriteQuoted(output, value, store, "O");
                break;
            case ValueKind.Collection or ValueKind.Json:
                output.Append(value.StoredJson(store!));
                break;
            default:
                WriteScalar(output, value);
                break;
        }
    }

    private static void WriteQuoted(LogBuffer output, in LogValue value, LogBuffer? store, string? format)
    {
        output.Append((byte)'"');
        int start = output.Length;
        WriteText(output, value, store, format);
        output.EscapeJson(start);
        output.Append((byte)'"');
    }

    private static void WriteFormatted(LogBuffer output, in LogValue value, string format)
    {
        try
        {
            WriteScalar(output, value, format);
        }
        catch (FormatException)
        {
            WriteScalar(output, value, null);
            output.Append($"[bad format \"{format}\"]");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteScalar(LogBuffer output, in LogValue value)
    {
        switch (value.Kind)
        {
            case ValueKind.Int32: Numbers.Write(output, value.As<int>()); break;
            case ValueKind.Int64: Numbers.Write(output, value.As<long>()); break;
            case ValueKind.Double: Numbers.Write(output, value.As<double>()); break;
            default: WriteScalar(output, value, null); break;
        }
    }

    // Apart, since its large stack frame would be cleared for each number.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteScalar(LogBuffer output, in LogValue value, string? format)
    {
        switch (value.Kind)
        {
            case ValueKind.Int32: output.AppendFormatted(value.As<int>(), format); break;
            case ValueKind.Int64: output.AppendFormatted(value.As<long>(), format); break;
            case ValueKind.Double: output.AppendFormatted(value.As<double>(), format); break;
            case ValueKind.Single: output.AppendFormatted(value.As<float>(), format); break;
            case ValueKind.Decimal: output.AppendFormatted(value.As<decimal>(), format); break;
            case ValueKind.SByte: output.AppendFormatted(value.As<sbyte>(), format); break;
            case ValueKind.Byte: output.AppendFormatted(value.As<byte>(), format); break;
            case ValueKind.Int16: output.AppendFormatted(value.As<short>(), format); break;
            case ValueKind.UInt16: output.AppendFormatted(value.As<ushort>(), format); break;
            case ValueKind.UInt32: output.AppendFormatted(value.As<uint>(), format); break;
            case ValueKind.UInt64: output.AppendFormatted(value.As<ulong>(), format); break;
            case ValueKind.Guid: output.AppendFormatted(value.As<Guid>(), format); break;
            case ValueKind.DateTime: output.AppendFormatted(value.As<DateTime>(), format); break;
            case ValueKind.DateTimeOffset: output.AppendFormatted(value.As<DateTimeOffset>(), format); break;
            default: output.AppendFormatted(value.As<TimeSpan>(), format); break;
        }
    }
}
