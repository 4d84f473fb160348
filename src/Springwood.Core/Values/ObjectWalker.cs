using System.Collections;
using Springwood.CompilerServices;

namespace Springwood.Values;

/// <summary>Writes collections, and on request an object's members, as text or JSON, within fixed limits.</summary>
internal sealed class ObjectWalker(LogBuffer output, SecretRules? rules, bool json, bool members, int room)
{
    public const int MaxDepth = 10;
    public const int MaxElements = 1_000;
    public const int MaxValues = 10_000;

    private readonly List<object> _path = [];
    private readonly long _end = (long)output.Length + Math.Max(room, SizeLimit.Least);
    private int _values;

    private int Room => (int)(_end - output.Length);

    private bool IsFull => _values > MaxValues || Room <= 0;

    public static void WriteText(LogBuffer output, object? value, SecretRules? rules, int room = SizeLimit.OfEvent) =>
        new ObjectWalker(output, rules, false, false, room).Walk(value);

    public static void WriteJson(
        LogBuffer output, object? value, SecretRules? rules, bool members, int room = SizeLimit.OfEvent) =>
        new ObjectWalker(output, rules, true, members, room).Walk(value);

    private object? Hide(Attribute? mark, object? value)
    {
        if (mark is null || value is null)
        {
            return value;
        }

        FormattingThread.Current.Redactions++;
        return Masking.Hide(rules, mark, value);
    }

    /// <summary>What was not looked at may hold a secret, so no other library may have the object.</summary>
    private void LeaveUnread(object value)
    {
        if (rules?.OfType(value.GetType()).CanHold == true)
        {
            FormattingThread.Current.Redactions++;
        }
    }

    private void Walk(object? value)
    {
        _values++;
        LogValue scalar = default;
        if (value is string text)
        {
            WriteCut(Masking.InText(rules, text));
        }
        else if (scalar.TrySetBoxed(value))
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
            LeaveUnread(value);
            WriteCut(refusal);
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
            LeaveUnread(value);
            WriteCut(ObjectText.Marker(value.GetType().Name, exception));
        }

        _path.RemoveRange(depth, _path.Count - depth);
    }

    private string? RefusalOf(object value, FormattingThread thread) => value switch
    {
        _ when _path.Exists(outer => ReferenceEquals(outer, value)) => "[cycle]",
        _ when _path.Count >= MaxDepth => "[too deep]",
        _ when IsFull => "[too large]",
        _ when thread.InUserCode >= ObjectText.MaxNesting => "[not captured, since capturing it logs]",
        _ => null,
    };

    private void WriteMembers(object value, ShapeMember[] shape, FormattingThread thread)
    {
        var known = rules?.OfType(value.GetType());
        var named = known?.SecretValueOf(value);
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
            string name = shape[i].Name;
            var mark = known?.Secrets.GetValueOrDefault(name).Mark ?? rules?.OfName(name);
            Walk(Hide(mark ?? (name is "Value" or "Item2" ? named?.Mark : null), member));
        }

        output.Append((byte)'}');
    }

    private void WriteDictionary(IDictionary dictionary)
    {
        output.Append((byte)'{');
        var names = new HashSet<string>();
        foreach (DictionaryEntry entry in dictionary)
        {
            bool isFull = names.Count == MaxElements || IsFull;
            string key = isFull ? "..." : entry.Key as string ?? TextOf(entry.Key);
            string name = key;
            while (!names.Add(name))
            {
                name += "_";
            }

            WriteName(names.Count - 1, name);
            Walk(isFull ? "[more]" : Hide(rules?.OfName(key.TrimEnd('_')) ?? rules?.OfName(key), entry.Value));
            if (isFull)
            {
                LeaveUnread(dictionary);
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
            if (count++ == MaxElements || IsFull)
            {
                LeaveUnread(elements);
                WriteCut("[more]");
                break;
            }

            Walk(element);
        }

        output.Append((byte)']');
    }

    private void WriteName(int index, string name)
    {
        WriteSeparator(index);
        WriteCut(name);
        output.Append(json ? (byte)':' : (byte)'=');
    }

    private void WriteSeparator(int index)
    {
        if (index > 0)
        {
            output.Append(json ? ","u8 : ", "u8);
        }
    }

    private void WriteLeaf(object value)
    {
        // We do not capture the members of .NET's own types, but another library would.
        if (members && rules?.OfType(value.GetType()).HasSecretName == true)
        {
            FormattingThread.Current.Redactions++;
        }

        WriteString(value is byte[] bytes ? Hex(bytes) : TextOf(value));
    }

    private void WriteCut(string text) => WriteString(SizeLimit.Cut(text, Room));

    private void WriteString(string text)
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

    private string TextOf(object value)
    {
        var text = new LogBuffer();
        ObjectText.Write(text, value, null, rules, Room);
        return text.ToString();
    }
}
