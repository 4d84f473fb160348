namespace Springwood.Context;

/// <summary>
/// One link of a flow's context, newest first. A chain never changes, so work that has started keeps what it was given.
/// </summary>
internal abstract class Frame
{
    private const int LeastBetweenCompactions = 32;

    private Identity? _identity;
    private MdcUnit? _unit;
    private int _pushesLeft = LeastBetweenCompactions;
    private bool _hasEnded;

    protected Frame(Frame? parent, int keys)
    {
        if (parent is not null)
        {
            Parent = parent;
            _unit = parent.Unit;
            _pushesLeft = parent._pushesLeft - 1;
        }

        Clock = NextOrder(parent) + keys - 1;
    }

    /// <summary>The frame of a unit. With none given, <see cref="MakeUnit"/> supplies it.</summary>
    protected Frame(Frame? parent, MdcUnit? unit = null)
    {
        if (parent is not null)
        {
            Parent = parent;
            _pushesLeft = parent._pushesLeft - 1;
        }

        if (unit is not null)
        {
            _unit = unit;
        }

        OpensUnit = true;
        Clock = NextOrder(parent);
    }

    public Frame? Parent { get; private set; }

    public bool OpensUnit { get; }

    /// <summary>The innermost unit, which may have ended.</summary>
    public MdcUnit? Unit => _unit ?? (OpensUnit ? MakeUnit() : null);

    /// <summary>The order of the last key that this frame sets.</summary>
    public long Clock { get; }

    /// <summary>The context as seen from here. The unit clears it when its enrichments change.</summary>
    public LogContext? Snapshot { get; set; }

    /// <summary>Whether whoever pushed it has taken it out. Work that it has started still has it.</summary>
    public bool HasEnded => _hasEnded || _identity?.HasEnded == true || (OpensUnit && Unit!.HasEnded);

    /// <summary>Whether the chain has grown by so much since its last <see cref="Compaction"/> that another may pay.</summary>
    public bool IsDueForCompaction => _pushesLeft <= 0;

    /// <summary>The number of keys that this frame sets.</summary>
    public virtual int Count => 0;

    public virtual ContextEntry this[int index] => throw new ArgumentOutOfRangeException(nameof(index));

    public static long NextOrder(Frame? top) => top is null ? 1 : Math.Max(top.Clock, top.Unit?.Live?.Clock ?? 0) + 1;

    /// <summary>Whether this is the given frame, or one is a copy of the other.</summary>
    public bool Is(Frame other) => this == other || (_identity is not null && _identity == other._identity);

    public void MarkEnded()
    {
        _hasEnded = true;
        _identity?.HasEnded = true;
    }

    public void PostponeCompaction(int length) => _pushesLeft = Math.Max(length, LeastBetweenCompactions);

    /// <summary>A copy on another parent, for when a frame below is taken out.</summary>
    public Frame MovedOnto(Frame? parent)
    {
        if (_identity is null)
        {
            Interlocked.CompareExchange(ref _identity, new Identity(), null);
        }

        var copy = (Frame)MemberwiseClone();
        copy.Parent = parent;
        copy.Snapshot = null;
        copy._unit = OpensUnit ? Unit : parent?.Unit;
        return copy;
    }

    protected virtual MdcUnit? MakeUnit() => null;

    /// <summary>Takes a unit for its own, unless another thread was first; then that thread's is returned.</summary>
    protected MdcUnit? Adopt(MdcUnit unit) => Interlocked.CompareExchange(ref _unit, unit, null);

    /// <summary>What a frame and its copies share. A copy that held the original would keep its whole chain alive.</summary>
    private sealed class Identity
    {
        public bool HasEnded { get; set; }
    }
}

/// <summary>One key with a string or a scalar, which is the usual push and so is kept small.</summary>
internal sealed class PushFrame(Frame? parent, string key, object value) : Frame(parent, 1)
{
    public override int Count => 1;

    public override ContextEntry this[int index] => ContextEntry.Of(key, value, Clock);
}

/// <summary>Several keys pushed at once, or those of a scope.</summary>
internal sealed class PairsFrame : Frame
{
    private readonly ContextEntry[] _entries;

    public PairsFrame(Frame? parent, ContextEntry[] entries)
        : base(parent, entries.Length)
    {
        _entries = entries;
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = entries[i] with { Order = Clock - entries.Length + 1 + i };
        }
    }

    public override int Count => _entries.Length;

    public override ContextEntry this[int index] => _entries[index];
}

/// <summary>An enrichment made with no unit open.</summary>
internal sealed class FlowEnrichmentFrame(Frame? parent, ContextEntry entry) : Frame(parent, 1)
{
    public override int Count => 1;

    public override ContextEntry this[int index] => entry;
}

internal sealed class UnitFrame(Frame? parent, MdcUnit unit) : Frame(parent, unit);

/// <summary>A scope whose values are not listed with the context. It is read only when a key is asked for.</summary>
internal sealed class UnlistedScopeFrame(Frame? parent, object state, Func<object, ContextEntry[]> read) : Frame(parent, 1)
{
    private ContextEntry[]? _entries;

    public Type StateType => state.GetType();

    public ContextEntry? Find(string key)
    {
        foreach (var entry in _entries ??= read(state))
        {
            if (entry.Key == key)
            {
                return entry;
            }
        }

        return null;
    }
}
