using System.Runtime.CompilerServices;
using Springwood.Events;
using Springwood.Values;

namespace Springwood;

public sealed partial class LogEvent
{
    private const int UsualArguments = 4;

    private LogValue[] _values = new LogValue[UsualArguments];
    private int _count;
    private List<string>? _stateNames;
    private bool _stateWasRead;
    private LogBuffer? _store;

    /// <summary>
    /// The named arguments, boxed on each read. An enum, or a struct that is no number, date or id, may appear as its text.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, object?>> Arguments =>
        [.. Enumerable.Range(0, ArgumentCount).Select(i => KeyValuePair.Create(ArgumentName(i), _values[i].Box(_store)))];

    /// <summary>Read this first: it makes the arguments of an ordinary <see cref="ILogger"/> call available.</summary>
    internal int ArgumentCount
    {
        get
        {
            ReadState();
            return _count;
        }
    }

    private LogBuffer Store => _store ??= new LogBuffer();

    /// <summary>One of <see cref="Arguments"/> as JSON: as it was at the call, and with its secrets masked.</summary>
    public string GetArgumentJson(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, ArgumentCount);
        var json = new LogBuffer();
        WriteArgumentJson(index, json);
        return json.ToString();
    }

    internal string ArgumentName(int index) => Interpolated?.Holes[index].Name ?? _stateNames![index];

    internal ValueKind ArgumentKind(int index) => _values[index].Kind;

    internal object? BoxArgument(int index) => _values[index].Box(_store);

    /// <summary>Writes an argument as unescaped text, without the format and alignment that the message gives it.</summary>
    internal void WriteArgumentText(int index, LogBuffer output) => ValueWriter.WriteText(output, _values[index], _store);

    internal void WriteArgumentJson(int index, LogBuffer output) => ValueWriter.WriteJson(output, _values[index], _store);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddArgument<T>(T value, Hole hole)
    {
        ref var slot = ref NextValue();
        if (!slot.TrySetScalar(value))
        {
            SetObject(ref slot, value, hole.Format, hole.CapturesMembers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddString(string? value) => SetString(ref NextValue(), value);

    internal void AddSpan(ReadOnlySpan<char> value)
    {
        int start = Store.Length;
        SizeLimit.Append(Store, Rules is { } rules ? MaskedSpan(rules, value) : value, Room);
        NextValue().SetStored(ValueKind.Text, null, start, Store.Length, Store.Length);
        _size += Store.Length - start;
    }

    private static ReadOnlySpan<char> MaskedSpan(SecretRules rules, ReadOnlySpan<char> value)
    {
        try
        {
            return InlineSecrets.Mask(rules, value) ?? value;
        }
        catch (OutOfMemoryException)
        {
            return SecretMarks.Mask;
        }
    }

    private string TextOfArgument(int index)
    {
        var text = new LogBuffer();
        WriteArgumentText(index, text);
        return text.ToString();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetString(ref LogValue slot, string? value)
    {
        if (value is not null && (_size += value.Length) > SizeLimit.OfEvent)
        {
            value = Shorten(value);
        }

        slot.SetString(value);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private string Shorten(string value)
    {
        _size -= value.Length;
        string kept = SizeLimit.Cut(value, Room);
        _size += kept.Length;
        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref LogValue NextValue()
    {
        if (_count == _values.Length)
        {
            Array.Resize(ref _values, _count * 2);
        }

        return ref _values[_count++];
    }

    private void SetObject<T>(ref LogValue slot, T value, string? format, bool capturesMembers)
    {
        if (!typeof(T).IsValueType && value is string text)
        {
            SetString(ref slot, text);
            return;
        }

        if (!typeof(T).IsValueType && slot.TrySetBoxed(value))
        {
            return;
        }

        if (State is null && Target?.HoldsEvents == true)
        {
            KeepOrigin(_count - 1, value);
        }

        var thread = FormattingThread.Current;
        int withheld = thread.Withheld;
        int start = Store.Length;
        try
        {
            StoreObject(ref slot, value, format, capturesMembers, Rules);
        }
        catch (OutOfMemoryException)
        {
            Store.Truncate(start);
            slot.SetString("[too large]");
            return;
        }

        _size += slot.StoredText(Store).Length;
        if (thread.Withheld != withheld)
        {
            // Whoever reads the argument gets its text.
            slot.Reference = null;
        }
    }

    private void StoreObject<T>(ref LogValue slot, T value, string? format, bool capturesMembers, SecretRules? rules)
    {
        var store = Store;
        int start = store.Length;
        if (capturesMembers)
        {
            ObjectWalker.WriteJson(store, value, rules, members: true, Room);
            slot.SetStored(ValueKind.Json, value, start, store.Length, store.Length);
        }
        else if ((!typeof(T).IsValueType || typeof(T).IsAssignableTo(typeof(System.Collections.IEnumerable)))
            && ObjectText.IsCollection(value!))
        {
            ObjectWalker.WriteText(store, value, rules, Room);
            int middle = store.Length;
            ObjectWalker.WriteJson(store, value, rules, members: false, Room);
            slot.SetStored(ValueKind.Collection, value, start, middle, store.Length);
        }
        else
        {
            ObjectText.Write(store, value, format, rules, Room);
            bool keeps = !typeof(T).IsValueType || Target?.NeedsBoxes(Level) != false;
            slot.SetStored(ValueKind.Text, keeps ? value : null, start, store.Length, store.Length);
        }
    }

    /// <summary>Reads the pairs of an ordinary call's state. That boxes them, so it waits until a layout asks.</summary>
    private void ReadState()
    {
        if (State is null || _stateWasRead)
        {
            return;
        }

        _stateWasRead = true;
        _stateNames ??= [];
        foreach (var (name, value) in State.ReadPairs())
        {
            if (name == CallState.TemplateKey)
            {
                _stateTemplate = value as string;
            }
            else if (name is not null)
            {
                // As in Serilog, @ asks for a value's members and $ for its text.
                _stateNames.Add(name is ['@' or '$', _, ..] ? name[1..] : name);
                bool isStringified = name is ['$', _, ..] && value is not (null or string);
                object? given = isStringified ? ObjectText.OwnTextOf(value!, null, Rules) : value;
                SetObject(ref NextValue(), given, null, capturesMembers: name is ['@', _, ..]);
            }
        }
    }

    private void CopyArguments(LogEvent source)
    {
        _count = source._count;
        if (_values.Length < _count)
        {
            _values = new LogValue[source._values.Length];
        }

        source._values.AsSpan(0, _count).CopyTo(_values);

        // It reads the source, since a queue's slot is seldom in the cache.
        for (int i = 0; i < _count; i++)
        {
            if (source._values[i] is { IsLarge: true, Kind: >= ValueKind.Text })
            {
                _values[i].Reference = null;
            }
        }

        if (source._stateNames is { Count: > 0 } names)
        {
            (_stateNames ??= []).AddRange(names);
        }

        // A value whose text is empty needs a store too.
        if (source._store is { } store && (store.Length > 0 || HasStoredValue()))
        {
            Store.Append(store.Written);
        }
    }

    private bool HasStoredValue()
    {
        foreach (ref var value in _values.AsSpan(0, _count))
        {
            if (value.Kind >= ValueKind.Text)
            {
                return true;
            }
        }

        return false;
    }

    private void ClearArguments()
    {
        foreach (ref var value in _values.AsSpan(0, _count))
        {
            value.Reference = null;
        }

        _count = 0;
        _size = 0;
        _stateWasRead = false;
        _plainLiterals = null;
        _stateNames?.Clear();
        _store?.Clear();
    }
}
