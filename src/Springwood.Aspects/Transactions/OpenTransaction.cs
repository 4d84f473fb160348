using System.Data;
using Springwood.Context;

namespace Springwood.Aspects;

/// <summary>
/// A transaction of the current flow, or a stretch in which one is suppressed, over those that were open before it. A job or
/// message that begins inside one is not part of it, but an awaited event is.
/// </summary>
internal sealed class OpenTransaction(
    TransactionManager manager, ManagedTransaction? resource, TransactionHooks? hooks, TimeProvider time)
{
    private static readonly AsyncLocal<OpenTransaction?> Top = new();

    private readonly OpenTransaction? _outer = Top.Value;
    private readonly TransactionManager _manager = manager;
    private readonly UnitServices? _unit = UnitServices.Current;
    private readonly long _start = time.GetTimestamp();
    private volatile bool _hasEnded;

    public ManagedTransaction? Resource => resource;

    /// <summary>Null where this stands for no transaction.</summary>
    public TransactionHooks? Hooks => hooks;

    public IsolationLevel Isolation { get; init; }

    public int TimeoutSeconds { get; init; }

    /// <summary>The failure of a method that had joined it, after which it must not commit.</summary>
    public Exception? RollbackCause { get; private set; }

    /// <summary>Whether it is an iterator's, whose consumer has stopped before the end.</summary>
    public bool IsAbandoned { get; private set; }

    public bool IsLate => TimeoutSeconds > 0 && SecondsLeft <= 0;

    public static OpenTransaction? Innermost => Top.Value;

    private double SecondsLeft => TimeoutSeconds - time.GetElapsedTime(_start).TotalSeconds;

    /// <summary>Marks the transactions that an iterator's advice has begun, and not those of its consumer.</summary>
    public static void Abandon(OpenTransaction? iterators, OpenTransaction? consumers)
    {
        for (var open = iterators; open is not null && !open.Encloses(consumers); open = open._outer)
        {
            open.IsAbandoned = true;
        }
    }

    public static OpenTransaction? Of(TransactionManager manager)
    {
        var open = Top.Value;
        while (open is not null && (open._manager != manager || open._hasEnded))
        {
            open = open._outer;
        }

        return open is not null && UnitServices.Continues(open._unit) ? open : null;
    }

    /// <summary>Makes this the flow's transaction, until the result is disposed.</summary>
    public Entry Enter()
    {
        // One that is joined stays where it is, under those of other managers that have begun since.
        var top = Top.Value;
        var ambient = TransactionHooks.Ambient;
        var entry = new Entry(top, ambient.Value);
        Top.Value = Encloses(top) ? top : this;
        ambient.Value = hooks;
        return entry;
    }

    public void MarkRollbackOnly(Exception cause) => RollbackCause ??= cause;

    public void End()
    {
        _hasEnded = true;
        hooks?.End();
    }

    /// <summary>Returns the seconds left, if there is a limit.</summary>
    public int? CheckTime()
    {
        if (TimeoutSeconds <= 0)
        {
            return null;
        }

        double left = SecondsLeft;
        return left > 0 ? (int)Math.Ceiling(left) : throw TimedOut(null);
    }

    public TimeoutException TimedOut(Exception? cause) =>
        new($"The transaction has taken more than its {TimeoutSeconds} s, and rolls back.", cause);

    private bool Encloses(OpenTransaction? inner) => inner is not null && (inner == this || Encloses(inner._outer));

    public readonly struct Entry(OpenTransaction? top, TransactionHooks? hooks) : IDisposable
    {
        public void Dispose()
        {
            Top.Value = top;
            TransactionHooks.Ambient.Value = hooks;
        }
    }
}
