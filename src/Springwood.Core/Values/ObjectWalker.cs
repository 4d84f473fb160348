using System.Collections;
using Springwood.CompilerServices;

namespace Springwood.Values;

/// <summary>Writes collections, and on request an object's members, as text or JSON, within fixed limits.</summary>
internal sealed class ObjectWalker(LogBuffer output, bool json, bool members)
{
    public const int MaxDepth = 10;
    public const int MaxElements = 1_000;
    public const int MaxValues = 10_000;

    private readonly List<object> _path = [];
    private int _values;

    public static void WriteText(LogBuffer output, object? value) => new ObjectWalker(output, false, false).Walk(value);

    public static void WriteJson(LogBuffer output, object? value, bool members) =>
        new ObjectWalker(output, true, members).Walk(value);

    public static void Write(LogBuffer output, object? value, bool json, bool members) =>
        new ObjectWalker(output, json, members).Walk(value);

    private static object? Hide(Attribute? mark, object? value)
    {
        if (mark is null || value is null)
        {
            return value;
        }

        FormattingThread.Current.Redactions++;
        return Masking.Hide(mark, value);
    }

    // The value of a pair goes by its key, as in a dictionary.
    private static string? KeyOf(object value) =>
        (value as KeyValuePair<string, object?>?)?.Key ?? (value as KeyValuePair<string, string?>?)?.Key;

    private void Walk(object? value)
    {
        _values++;
        LogValue scalar = default;
        if (scalar.TrySetBoxed(value))
        {
            Write(scalar);
        }
        else if (ObjectText.IsCollection(value!) && value is not byte[])
        {
            Enter(value!, null);
        }
        else if (members && Shapes.Of(value!.GetType()) is { Length: > 0 } shape)
        {
            Enter(value, shape);
        }
        else
        {
            WriteLeaf(value!);
        }
    }

    private void Enter(object value, ShapeMember[]? shape)
    {
        var thread = FormattingThread.Current;
        if (RefusalOf(value, thread) is { } refusal)
        {
            WriteMarker(refusal);
            return;
        }

        int start = output.Length;
        int depth = _path.Count;
        _path.Add(value);
        try
        {
            if (shape is not null)
            {
                WriteMembers(value, shape, thread);
            }
            else if (value is IDictionary dictionary)
            {
                WriteDictionary(dictionary);
            }
            else
            {
                WriteElements((IEnumerable)value);
            }
        }
        catch (Exception exception)
        {
            output.Truncate(start);
            WriteMarker(ObjectText.Marker(value.GetType().Name, exception));
        }

        _path.RemoveRange(depth, _path.Count - depth);
    }

    private string? RefusalOf(object value, FormattingThread thread) => value switch
    {
        _ when _path.Exists(outer => ReferenceEquals(outer, value)) => "[cycle]",
        _ when _path.Count >= MaxDepth => "[too deep]",
        _ when _values > MaxValues => "[too large]",
        _ when thread.InUserCode >= ObjectText.MaxNesting => "[not captured, since capturing it logs]",
        _ => null,
    };

    private void WriteMembers(object value, ShapeMember[] shape, FormattingThread thread)
    {
        var rules = SecretRules.Current;
        var secrets = rules?.OfType(value.GetType()).Secrets;
        output.Append((byte)'{');
        for (int i = 0; i < shape.Length; i++)
        {
            WriteName(i, shape[i].Name);
            object? member;
            thread.InUserCode++;
            try
            {
                member = shape[i].Read(value);
            }
            catch (Exception exception)
            {
                member = ObjectText.Marker(shape[i].Name, exception);
            }

            thread.InUserCode--;
            string name = shape[i].Name == "Value" && KeyOf(value) is { } key ? key : shape[i].Name;
            Walk(Hide(secrets?.GetValueOrDefault(name).Mark ?? rules?.OfName(name), member));
        }

        output.Append((byte)'}');
    }

    private void WriteDictionary(IDictionary dictionary)
    {
        output.Append((byte)'{');
        var names = new HashSet<string>();
        foreach (DictionaryEntry entry in dictionary)
        {
            bool isFull = names.Count == MaxElements || _values > MaxValues;
            string name = isFull ? "..." : entry.Key as string ?? TextOf(entry.Key);
            while (!names.Add(name))
            {
                name += "_";
            }

            WriteName(names.Count - 1, name);
            Walk(isFull ? "[more]" : Hide(SecretRules.Current?.OfName(name.TrimEnd('_')), entry.Value));
            if (isFull)
            {
                break;
            }
        }

        output.Append((byte)'}');
    }

    private void WriteElements(IEnumerable elements)
    {
        output.Append((byte)'[');
        int count = 0;
        foreach (object? element in elements)
        {
            WriteSeparator(count);
            if (count++ == MaxElements || _values > MaxValues)
            {
                WriteMarker("[more]");
                break;
            }

            Walk(element);
        }

        output.Append((byte)']');
    }

    private void WriteName(int index, string name)
    {
        WriteSeparator(index);
        WriteMarker(name);
        output.Append(json ? (byte)':' : (byte)'=');
    }

    private void WriteSeparator(int index)
    {
        if (index > 0)
        {
            output.Append(json ? ","u8 : ", "u8);
        }
    }

    private void WriteLeaf(object value) => WriteMarker(value is byte[] bytes ? Hex(bytes) : TextOf(value));

    private void WriteMarker(string text)
    {
        LogValue value = default;
        value.SetString(text);
        Write(value);
    }

    private void Write(in LogValue value)
    {
        if (json)
        {
            ValueWriter.WriteJson(output, value, null);
        }
        else
        {
            ValueWriter.WriteText(output, value, null);
        }
    }

    private static string Hex(byte[] bytes) =>
        bytes.Length <= MaxElements ? Convert.ToHexString(bytes) : Convert.ToHexString(bytes, 0, MaxElements) + "[more]";

    private static string TextOf(object value)
    {
        var text = new LogBuffer();
        ObjectText.Write(text, value, null);
        return text.ToString();
    }
}
