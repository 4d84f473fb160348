using System.Data;
using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Springwood.Aspects;

/// <summary>One call of a transactional method. It finds the call's part in a transaction, and runs the body in it.</summary>
[StackTraceHidden]
internal sealed class TransactionalCall(
    TransactionalAttribute settings, AdvisedMethod method, TransactionManager manager, TimeProvider time)
{
    private OpenTransaction? _found;

    /// <summary>The scope that the manager is from, if another scope would have another manager.</summary>
    public IServiceProvider? Scope { get; init; }

    /// <summary>The container of the call, unless a test has supplied the manager without one.</summary>
    public IServiceProvider? Services { get; init; }

    public TransactionRules? Rules { get; init; }

    public string? ManagerName { get; init; }

    private OpenTransaction? Outer => _found is { Hooks: not null } ? _found : null;

    private bool Begins => settings.Propagation switch
    {
        Propagation.RequiresNew => true,
        Propagation.Required or Propagation.Nested => Outer is null,
        _ => false,
    };

    public T Run<T>(Func<T> body)
    {
        using var escape = FindOuter();
        if (!Begins)
        {
            return Attempt(DatabaseStep.Wait(TakePartAsync(isAsync: false)), body).Get();
        }

        var outcome = manager.Execute(() =>
        {
            DatabaseStep.Wait(BeforeBeginAsync());
            var own = Own(manager.Begin(settings.Isolation));
            return Attempt(DatabaseStep.Wait(own.StartAsync(isAsync: false)), body);
        });
        DatabaseStep.Wait(outcome.AfterCommitAsync());
        return outcome.Get();
    }

    // The body starts in the caller's synchronization context, so nothing before it leaves that.
    public async Task<T> RunAsync<T>(Func<ValueTask<T>> body)
    {
        using var escape = FindOuter();
        if (!Begins)
        {
            return (await AttemptAsync(await TakePartAsync(isAsync: true), body).ConfigureAwait(false)).Get();
        }

        var outcome = await manager.ExecuteAsync(async () =>
        {
            await BeforeBeginAsync();
            var own = Own(await manager.BeginAsync(settings.Isolation));
            return await AttemptAsync(await own.StartAsync(isAsync: true), body).ConfigureAwait(false);
        });
        await outcome.AfterCommitAsync().ConfigureAwait(false);
        return outcome.Get();
    }

    /// <summary>
    /// Only a method that asks to be apart may run after the flow's transaction has ended. The result hides that one.
    /// </summary>
    private FlowFrame? FindOuter()
    {
        _found = OpenTransaction.Of(manager);
        if (Outer is not { Hooks.HasEnded: true } ended)
        {
            return null;
        }

        if (settings.Propagation is not (Propagation.RequiresNew or Propagation.Suppress))
        {
            ended.ThrowIfEnded();
        }

        _found = new OpenTransaction(null, null, time);
        return FrameOf(_found).Entered();
    }

    private FlowFrame FrameOf(OpenTransaction open) => new(open, manager) { Services = Services, ManagerName = ManagerName };

    private Task BeforeBeginAsync() => Rules is { HasBeforeBegin: true }
        ? Rules.RunBeforeBeginAsync(new TransactionStart(method, ManagerName, settings, Services!))
        : Task.CompletedTask;

    private Ownership Own(ManagedTransaction resource)
    {
        var scope = Scope;
        var around = scope is null ? TransactionHooks.Current : null;
        var hooks = new TransactionHooks(() => scope ?? around?.Scope)
        {
            ManagerName = ManagerName,
            HasDatabase = resource.DriverTransaction is not null,
            IsReadOnly = settings.ReadOnly,
        };
        var open = new OpenTransaction(resource, hooks, time)
        {
            Method = method,
            Isolation = settings.Isolation,
            TimeoutSeconds = settings.TimeoutSeconds,
        };
        return new Ownership(FrameOf(open))
        {
            IsMeantToJoinScope = open.Scopes.IsInside && settings.Propagation != Propagation.RequiresNew,
        };
    }

    private Task<Participation> TakePartAsync(bool isAsync)
    {
        if (settings.Propagation == Propagation.Suppress)
        {
            var suspended = Outer is null ? _found : new OpenTransaction(manager.Suspend(), null, time);
            return Task.FromResult<Participation>(
                new Suspension(FrameOf(suspended ?? new OpenTransaction(null, null, time)), isOwn: Outer is not null));
        }

        var outer = Outer ?? throw new InvalidOperationException(
            $"{method} is Mandatory: call it from a method that is [Transactional] with the same manager.");
        CheckIsolation(outer);
        return settings.Propagation == Propagation.Nested
            ? new Savepoint(FrameOf(outer), method).StartAsync(isAsync)
            : Task.FromResult<Participation>(new Membership(FrameOf(outer), method));
    }

    private void CheckIsolation(OpenTransaction outer)
    {
        if (settings.Isolation == IsolationLevel.Unspecified)
        {
            return;
        }

        var level = outer.Isolation;
        if (outer.Method is null && outer.Resource!.DriverTransaction is { } driver)
        {
            level = driver.IsolationLevel;
        }

        if (settings.Isolation != level)
        {
            throw new InvalidOperationException(
                $"{method} needs the isolation {settings.Isolation}, but the open transaction has {level}. "
                + "Give its caller that isolation, or use Propagation.RequiresNew.");
        }
    }

    // The body runs outside any async method of ours, which would undo what it sets in the caller's context.
    private Outcome<T> Attempt<T>(Participation part, Func<T> body)
    {
        T result = default!;
        Ending ending;
        using (part.Frame.Entered())
        {
            try
            {
                Announce(part);
                result = body();
                ending = EndingOf(result);
            }
            catch (Exception exception)
            {
                ending = EndingBy(exception);
            }
        }

        return new(result, DatabaseStep.Wait(part.EndAsync(ending, isAsync: false)), part);
    }

    private async Task<Outcome<T>> AttemptAsync<T>(Participation part, Func<ValueTask<T>> body)
    {
        T result = default!;
        Ending ending;
        using (part.Frame.Entered())
        {
            try
            {
                Announce(part);
                result = await body().ConfigureAwait(false);
                ending = EndingOf(result);
            }
            catch (Exception exception)
            {
                ending = EndingBy(exception);
            }
        }

        return new(result, await part.EndAsync(ending, isAsync: true).ConfigureAwait(false), part);
    }

    private void Announce(Participation part)
    {
        if (part is Ownership)
        {
            TransactionAccess.Announce(method, part.Frame.Hooks!);
        }
    }

    private Ending EndingOf<T>(T result) => new(null, Rules?.RollsBackOn(result) == true);

    private Ending EndingBy(Exception exception) =>
        new(ExceptionDispatchInfo.Capture(exception), settings.RollsBackOn(exception));

    private readonly record struct Outcome<T>(T Result, ExceptionDispatchInfo? Failure, Participation Part)
    {
        public Task AfterCommitAsync() => ((Ownership)Part).AfterCommitAsync();

        [StackTraceHidden]
        public T Get()
        {
            Failure?.Throw();
            return Result;
        }
    }
}
