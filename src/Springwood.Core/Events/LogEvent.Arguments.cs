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

    /// <summary>The bytes of its buffers beyond those of a new event, which stay when it is reused.</summary>
    internal int SpareBytes => (_store?.Capacity ?? 0) + ((_values.Length - UsualArguments) * Unsafe.SizeOf<LogValue>());

    private LogBuffer Store => _store ??= new LogBuffer();

    internal string ArgumentName(int index) => Interpolated?.Holes[index].Name ?? _stateNames![index];

    /// <summary>
    /// Roughly the bytes that a copy of this event keeps alive. This runs the user code of an ordinary call, so that copying the
    /// event afterwards, under a lock, runs none.
    /// </summary>
    internal int Weigh()
    {
        long weight = 512 + (Interpolated is null ? 2L * PlainText.Length : 0) + (Exception is null ? 0 : 4096);
        int count = ArgumentCount;
        foreach (ref readonly var value in _values.AsSpan(0, count))
        {
            weight += value.Kind == ValueKind.String ? 2L * ((string)value.Reference!).Length : 0;
        }

        // A copy's store has room for 512 bytes at least.
        weight += _store is { Length: > 0 } store ? Math.Max(store.Length, 512) : 0;
        return (int)Math.Min(weight, int.MaxValue);
    }

    /// <summary>Leaves each object only as its text, in a copy that is kept for long: an object's size is unknown.</summary>
    internal void ForgetObjects()
    {
        foreach (ref var value in _values.AsSpan(0, _count))
        {
            if (value.Kind >= ValueKind.Text)
            {
                value.Reference = null;
            }
        }
    }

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
    internal void AddString(string? value) => NextValue().SetString(value);

    internal void AddSpan(ReadOnlySpan<char> value)
    {
        int start = Store.Length;
        Store.Append(value);
        NextValue().SetStored(ValueKind.Text, null, start, Store.Length, Store.Length);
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
        if (!typeof(T).IsValueType && slot.TrySetBoxed(value))
        {
            return;
        }

        var thread = SecretRules.Current is null ? null : FormattingThread.Current;
        int redactions = thread?.Redactions ?? 0;
        StoreObject(ref slot, value, format, capturesMembers);
        if (thread is not null && thread.Redactions != redactions)
        {
            // Whoever reads the argument gets its redacted text.
            slot.Reference = null;
        }
    }

    private void StoreObject<T>(ref LogValue slot, T value, string? format, bool capturesMembers)
    {
        var store = Store;
        int start = store.Length;
        if (capturesMembers)
        {
            ObjectWalker.WriteJson(store, value, members: true);
            slot.SetStored(ValueKind.Json, value, start, store.Length, store.Length);
        }
        else if ((!typeof(T).IsValueType || typeof(T).IsAssignableTo(typeof(System.Collections.IEnumerable)))
            && ObjectText.IsCollection(value!))
        {
            ObjectWalker.WriteText(store, value);
            int middle = store.Length;
            ObjectWalker.WriteJson(store, value, members: false);
            slot.SetStored(ValueKind.Collection, value, start, middle, store.Length);
        }
        else
        {
            ObjectText.Write(store, value, format);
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
                bool capturesMembers = name is ['@', _, ..];
                _stateNames.Add(capturesMembers ? name[1..] : name);
                SetObject(ref NextValue(), value, null, capturesMembers);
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

    private void DropArgumentBuffers()
    {
        _store = null;
        _stateNames = null;
        if (_values.Length > UsualArguments)
        {
            _values = new LogValue[UsualArguments];
        }
    }

    private void ClearArguments()
    {
        foreach (ref var value in _values.AsSpan(0, _count))
        {
            value.Reference = null;
        }

        _count = 0;
        _stateWasRead = false;
        _stateNames?.Clear();
        _store?.Clear();
    }
}
