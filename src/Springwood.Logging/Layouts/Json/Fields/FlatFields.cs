using System.Collections.Concurrent;
using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>
/// Writes the arguments and then the context as fields, for a system with rules for their names and values. An argument keeps
/// its name before a context key, since a template refers to it.
/// </summary>
/// <param name="fixedNames">The object's other fields. The set is complete before the first event.</param>
/// <param name="rules">What the system allows.</param>
internal sealed class FlatFields(IReadOnlySet<string> fixedNames, FieldRules rules) : PatternConverter
{
    private const int MostKeptNames = 4096;

    [ThreadStatic]
    private static List<(string Name, Range Value)>? t_written;

    private readonly ConcurrentDictionary<string, string> _names = new();
    private int _keptNames;

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        // First, since reading them may run code that logs.
        int arguments = rules.HasArguments ? logEvent.ArgumentCount : 0;
        var written = t_written ??= [];
        written.Clear();
        int start = output.Length;
        for (int i = 0; i < arguments && HasRoom(); i++)
        {
            var field = Begin(FieldNames.ArgumentPrefix, logEvent.ArgumentName(i), output);
            logEvent.WriteArgumentJson(i, output);
            End(field, output);
        }

        foreach (var entry in rules.HasContext ? logEvent.Context.Entries : [])
        {
            if (HasRoom())
            {
                var field = Begin(FieldNames.ContextPrefix, entry.Key, output);
                entry.WriteJson(output);
                End(field, output);
            }
        }

        bool HasRoom() => written.Count < rules.MostFields && output.Length - start < rules.MostBytes;
    }

    private static int IndexOf(string name)
    {
        for (int i = 0; i < t_written!.Count; i++)
        {
            if (t_written[i].Name == name)
            {
                return i;
            }
        }

        return -1;
    }

    private static ReadOnlySpan<byte> Unquoted(ReadOnlySpan<byte> json) => json[0] == '"' ? json[1..^1] : json;

    private static void Quote(LogBuffer output, int start)
    {
        output.Append((byte)' ');
        output.Written[start..^1].CopyTo(output.Written[(start + 1)..]);
        output.Written[start] = (byte)'"';
        output.EscapeJson(start + 1);
        output.Append((byte)'"');
    }

    private Field Begin(string prefix, string key, LogBuffer output)
    {
        string name = NameOf(key);
        int namesake = IndexOf(name);
        for (int attempt = 1; fixedNames.Contains(name) || IndexOf(name) >= 0; attempt++)
        {
            name = NameOf(FieldNames.Variant(prefix, key, attempt));
        }

        int start = output.Length;
        FieldNames.Write(name, output);
        return new(name, start, output.Length, namesake);
    }

    private void End(Field field, LogBuffer output)
    {
        byte first = output.Written[field.Value];
        bool isNumber = first == '-' || char.IsAsciiDigit((char)first);
        if (rules.Values != FieldValues.Typed && first == 'n')
        {
            output.Truncate(field.Start);
            return;
        }

        if (first != '"' && (rules.Values == FieldValues.Text || (rules.Values == FieldValues.NumberOrText && !isNumber)))
        {
            Quote(output, field.Value);
        }

        if (output.Length - field.Value > rules.LongestValue)
        {
            output.TryCutJson(field.Value, rules.LongestValue);
        }

        if (field.Namesake >= 0
            && Unquoted(output.Written[t_written![field.Namesake].Value]).SequenceEqual(Unquoted(output.Written[field.Value..])))
        {
            output.Truncate(field.Start);
            return;
        }

        t_written!.Add((field.Name, field.Value..output.Length));
        output.Append((byte)',');
    }

    private string NameOf(string key)
    {
        if (!_names.TryGetValue(key, out string? name))
        {
            name = rules.NameOf(key);
            if (_keptNames < MostKeptNames && _names.TryAdd(key, name))
            {
                Interlocked.Increment(ref _keptNames);
            }
        }

        return name;
    }

    /// <summary>Where a field and its value start, and which earlier field has the name that it asked for.</summary>
    private readonly record struct Field(string Name, int Start, int Value, int Namesake);
}
