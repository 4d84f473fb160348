namespace Springwood.Context;

/// <summary>Where an exception was thrown, in one piece of work.</summary>
internal sealed class ThrowRecord(Frame? top, LogContext context)
{
    public Frame? Top { get; } = top;

    public MdcUnit? Unit { get; } = top?.Unit?.Live;

    public MdcUnit? Root => Unit?.Root;

    public LogContext Context { get; } = context;

    public string? ErrorId { get; set; }

    /// <summary>Whether an aspect has logged its trace.</summary>
    public bool IsTraced { get; set; }

    /// <summary>Whether another branch of the same outermost unit has thrown the exception too.</summary>
    public bool HasRival { get; set; }

    public bool IsIn(MdcUnit root) => Root?.IsWithin(root) == true;
}

/// <summary>
/// The throws of one exception object. Many pieces of work can throw the same one, as when they await a shared task, and each may
/// only be given its own record. Where that cannot be told, it gets none. No user code runs under the lock.
/// </summary>
internal sealed class ThrowRecords(ThrowRecord first)
{
    private const int MostKept = 1_024;
    private const int MostOutsideUnits = 32;

    // Most exceptions are thrown once and never asked about, so the list waits until it is needed.
    private ThrowRecord? _first = first;

    // For good, since the records of ended work are dropped.
    private bool _isShared;

    private List<ThrowRecord> Records
    {
        get
        {
            field ??= [_first!];
            _first = null;
            return field;
        }
    }

    /// <summary>The record for a line that is logged in this context.</summary>
    public ThrowRecord? Find(LogContext context)
    {
        lock (this)
        {
            return Own(context, context.Frame?.Unit?.Root) ?? Borrowed(context);
        }
    }

    /// <summary>The record of the work that runs in this context, made now if it has none.</summary>
    public ThrowRecord GetOrAdd(LogContext context)
    {
        var top = context.Frame;
        var root = top?.Unit?.Live?.Root;
        lock (this)
        {
            var record = Own(context, root);

            // Outside any unit this is the exception on its way out of one, so its record stays.
            if (record is null && root is null && Borrowed(context) is { } left && (left.Root is null || Encloses(top, left.Top)))
            {
                record = left;
            }

            return record ?? Add(new ThrowRecord(top, context));
        }
    }

    private static bool Encloses(Frame? outer, Frame? inner)
    {
        while (inner is not null && outer is not null && !inner.Is(outer))
        {
            inner = inner.Parent;
        }

        return outer is null || inner is not null;
    }

    private static bool Encloses(MdcUnit? outer, MdcUnit? inner)
    {
        while (inner is not null && inner != outer)
        {
            inner = inner.Parent ?? inner.Opener;
        }

        return inner is not null;
    }

    /// <summary>Whether a key has another value in each, so that they are about different work.</summary>
    private static bool Contradict(LogContext first, LogContext second)
    {
        foreach (var entry in first.Entries)
        {
            if (second.IndexOf(entry.Key) is >= 0 and int at && !AreSame(entry, second.Entries[at]))
            {
                return true;
            }
        }

        return false;
    }

    private static bool AreSame(ContextEntry first, ContextEntry second) => ContextEntry.IsScalar(first.Value)
        ? first.Value.Equals(second.Value)
        : ReferenceEquals(first.Value, second.Value) || (!first.IsRedacted && first.Text == second.Text);

    /// <summary>Whether the exception can have come to this context from the record's throw, in one outermost unit.</summary>
    private static bool FollowsFrom(ThrowRecord record, LogContext context)
    {
        if (Encloses(context.Frame, record.Top) || HasLeftNestedUnit(record, context.Frame))
        {
            return true;
        }

        // The work may have gone on to await a task that it started earlier.
        var unit = context.Frame?.Unit;
        return (Encloses(unit, record.Unit) || Encloses(record.Unit, unit)) && !Contradict(record.Context, context);
    }

    /// <summary>Whether it was thrown in a unit that this work has opened and ended.</summary>
    private static bool HasLeftNestedUnit(ThrowRecord record, Frame? top)
    {
        for (var frame = record.Top; frame is not null; frame = frame.Parent)
        {
            if (frame is { OpensUnit: true, HasEnded: true } && frame.Parent?.Unit == top?.Unit)
            {
                return Encloses(frame.Parent, top);
            }
        }

        return false;
    }

    private ThrowRecord? Own(LogContext context, MdcUnit? root)
    {
        ThrowRecord? found = null;
        for (int i = Records.Count - 1; i >= 0; i--)
        {
            var record = Records[i];
            if (record.Top == context.Frame)
            {
                return record;
            }

            if (found is null && root is not null && !record.HasRival && record.IsIn(root) && FollowsFrom(record, context))
            {
                found = record;
            }
        }

        return found;
    }

    /// <summary>The only throw that there has been, for work outside its unit that is not plainly about something else.</summary>
    private ThrowRecord? Borrowed(LogContext context)
    {
        if (_isShared || Records is not [.., var record])
        {
            return null;
        }

        return Encloses(context.Frame, record.Top) || !Contradict(record.Context, context) ? record : null;
    }

    private ThrowRecord Add(ThrowRecord record)
    {
        MakeRoomFor(record);
        Records.Add(record);
        return record;
    }

    private void MakeRoomFor(ThrowRecord record)
    {
        foreach (var earlier in Records)
        {
            // One that has left a unit for the unit around it is still the same work's.
            bool hasLeft = !_isShared && earlier.Root != record.Root && Encloses(record.Top, earlier.Top);
            _isShared |= !hasLeft;
            if (!hasLeft && record.Root is { } root && (earlier.IsIn(root) || (earlier.Root is { } other && record.IsIn(other))))
            {
                earlier.HasRival = true;
                record.HasRival = true;
            }
        }

        Records.RemoveAll(static earlier => earlier.Root?.HasEnded == true);
        if (Records.Count >= MostKept || Records.Count(static earlier => earlier.Root is null) >= MostOutsideUnits)
        {
            Records.RemoveAt(Math.Max(Records.FindIndex(static earlier => earlier.Root is null), 0));
        }
    }
}
