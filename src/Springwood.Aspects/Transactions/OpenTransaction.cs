using System.Transactions;
using IsolationLevel = System.Data.IsolationLevel;

namespace Springwood.Aspects;

/// <summary>What is known of one transaction, or of a stretch in which one is suppressed.</summary>
internal sealed class OpenTransaction
{
    private readonly List<FlowFrame> _running = [];
    private readonly ManagedTransaction? _resource;
    private readonly TimeProvider _time;
    private readonly long _start;
    private volatile bool _hasEnded;

    public OpenTransaction(ManagedTransaction? resource, TransactionHooks? hooks, TimeProvider time)
    {
        _resource = resource;
        _time = time;
        _start = time.GetTimestamp();
        Hooks = hooks;
        hooks?.OnWrite = NoteWrite;
        resource?.Open = this;
    }

    /// <summary>Null where there is nothing to suspend, and once a suspension has ended.</summary>
    public ManagedTransaction? Resource => Hooks is null && _hasEnded ? null : _resource;

    /// <summary>Null where this stands for no transaction.</summary>
    public TransactionHooks? Hooks { get; }

    /// <summary>The method that began it, or null if the resource's own API did.</summary>
    public AdvisedMethod? Method { get; init; }

    public IsolationLevel Isolation { get; init; } = IsolationLevel.Unspecified;

    public int TimeoutSeconds { get; init; }

    public ScopeWatch Scopes { get; } = new();

    public DriverSession? Session { get; set; }

    /// <summary>The failure of something that had joined it, after which it must not commit.</summary>
    public Exception? RollbackCause { get; set; }

    /// <summary>The failure with which the database has rolled all of it back.</summary>
    public Exception? LossCause { get; set; }

    public bool HasCommitted { get; private set; }

    public bool IsInDoubt { get; set; }

    public bool IsLate => TimeoutSeconds > 0 && SecondsLeft <= 0;

    public string Name => Method is null ? "The transaction" : $"The transaction of {Method}";

    /// <summary>The frames of the methods that have joined it, and have not ended.</summary>
    public FlowFrame[] Running
    {
        get
        {
            lock (_running)
            {
                return [.. _running];
            }
        }
    }

    private double SecondsLeft => TimeoutSeconds - _time.GetElapsedTime(_start).TotalSeconds;

    /// <summary>The manager's transaction in this flow, or its suspension. It may have ended.</summary>
    public static OpenTransaction? Of(TransactionManager manager)
    {
        var own = FlowFrame.Of(manager)?.Open;
        return own?.Hooks is null ? manager.FindExternal()?.Open ?? own : own;
    }

    public void Join(FlowFrame frame)
    {
        lock (_running)
        {
            frame.IsRunning = true;
            _running.Add(frame);
        }
    }

    public void Leave(FlowFrame frame)
    {
        lock (_running)
        {
            frame.IsRunning = false;
            _running.Remove(frame);
        }
    }

    public void NoteWrite()
    {
        // A manager that has no driver's transaction may itself be built on a TransactionScope.
        if (Hooks is { HasDatabase: true, IsReadOnly: false })
        {
            Scopes.NoteWrite();
        }
    }

    public void MarkRollbackOnly(Exception cause) => RollbackCause ??= cause;

    public void MarkCommitted()
    {
        HasCommitted = true;
        End();
    }

    public void End()
    {
        _hasEnded = true;
        Hooks?.End();
    }

    /// <summary>
    /// Notes the hooks and the marks for a rollback. The result goes back to them, as a savepoint's rollback does.
    /// </summary>
    public Func<Task> Mark()
    {
        var hooks = Hooks!;
        var cause = RollbackCause;
        var loss = LossCause;
        bool wasRollbackOnly = hooks.IsRollbackOnly;
        var dropHooks = hooks.Mark();
        return () =>
        {
            RollbackCause = cause;
            LossCause = loss;
            hooks.IsRollbackOnly = wasRollbackOnly;
            return dropHooks();
        };
    }

    /// <summary>Throws if a statement sent now would not be in the transaction.</summary>
    public void CheckUsable()
    {
        if (Hooks is null)
        {
            return;
        }

        ThrowIfEnded();
        ThrowIfDeadlocked();
        ThrowIfLost();
        FlowFrame.NoteWork(this);
    }

    public void ThrowIfEnded()
    {
        if (Hooks is not { HasEnded: true })
        {
            return;
        }

        const string Fix = "while work that was part of it still runs. Await that work before the transaction ends, or give it "
            + "Propagation.RequiresNew or Propagation.Suppress.";
        if (HasCommitted || IsInDoubt)
        {
            throw new InvalidOperationException($"{Name} has ended, {Fix}");
        }

        throw new TransactionAbortedException($"{Name} has rolled back, {Fix}");
    }

    public void ThrowIfDeadlocked()
    {
        if (!_hasEnded && Session?.Probe?.FindLoss() is { } sign)
        {
            LossCause ??= sign;
            ThrowIfLost();
        }
    }

    public void ThrowIfLost()
    {
        if (LossCause is not null || SilentRollback.HasEnded(_resource?.DriverTransaction))
        {
            throw SilentRollback.Lost(Name, LossCause);
        }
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
}
