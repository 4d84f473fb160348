using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using Polly.Timeout;
using Springwood.Diagnostics;

namespace Springwood.Resilience;

/// <summary>
/// The attempts of one call. A pipeline decides when to make another, and this refuses one that would do harm. It also shows
/// each in the log and the timeline.
/// </summary>
[StackTraceHidden]
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never made holds nothing.")]
internal sealed class Attempts
{
    private readonly AdvisedMethod _method;
    private readonly bool _joinsTransaction;
    private readonly SemaphoreSlim? _turn;
    private Ending? _last;
    private UnsavedChangesWatch? _unsaved;
    private Wait? _pause;
    private int _count;
    private volatile string? _refusal;

    public Attempts(AspectAttribute aspect, AdvisedMethod method, bool isSynchronous, CancellationToken callers)
    {
        var propagation = RepeatRule.PropagationInside(aspect, method);
        _method = method;
        _joinsTransaction = RepeatRule.JoinsCallersTransaction(propagation);
        CallersToken = callers;

        // Hedged attempts would share a connection, or commit twice. Those of a synchronous method share its stack frame.
        _turn = isSynchronous || _joinsTransaction || propagation is not null ? new(1) : null;
    }

    public CancellationToken CallersToken { get; }

    /// <summary>Stops a pipeline that asks for a refused attempt. Null where the pipeline asks <see cref="MayRepeat"/>.</summary>
    public CancellationTokenSource? Stop { get; init; }

    /// <summary>Whether the pipeline has asked for an attempt that was refused.</summary>
    public bool WasRefused { get; private set; }

    /// <summary>The context as the last synchronous attempt left it, which Polly's own methods would undo.</summary>
    public ExecutionContext? ContextAfter { get; private set; }

    /// <summary>Whether another attempt may run. It drops the last one's unsaved changes, or logs why not.</summary>
    public bool MayRepeat()
    {
        DiscardUnsaved();
        if (_refusal is not { } reason)
        {
            return !CallersToken.IsCancellationRequested;
        }

        CallParts.Log.Info($"{_method:@method} is not tried again, since {reason}");
        return false;
    }

    /// <summary>The exception's message is left out, since it may quote an argument.</summary>
    public void NotePause(Exception failure, TimeSpan delay)
    {
        string exceptionType = failure.GetType().Name;
        double delayMs = Math.Round(delay.TotalMilliseconds);
        CallParts.Log.Warn(
            $"{_method:@method} failed with {exceptionType} in attempt {_count:@attempt}, and is tried again in {delayMs} ms");
        _pause = Wait.Begin("retry");
    }

    public T Run<T>(Func<CancellationToken, T> proceed, CancellationToken token)
    {
        _turn!.Wait(token);
        try
        {
            var attempt = Begin();
            try
            {
                T result = proceed(token);
                End(attempt, new(result, null, false));
                return result;
            }
            catch (Exception failure)
            {
                End(attempt, Failed(failure, token));
                throw;
            }
            finally
            {
                ContextAfter = ExecutionContext.Capture();
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    public async ValueTask<T> RunAsync<T>(Func<CancellationToken, ValueTask<T>> proceed, CancellationToken token)
    {
        await (_turn?.WaitAsync(token) ?? Task.CompletedTask);
        try
        {
            var attempt = Begin();
            try
            {
                T result = await proceed(token).ConfigureAwait(false);
                End(attempt, new(result, null, false));
                return result;
            }
            catch (Exception failure)
            {
                End(attempt, Failed(failure, token));
                throw;
            }
        }
        finally
        {
            _turn?.Release();
        }
    }

    /// <summary>Waits for an attempt that a strategy has left running, and lets no other begin.</summary>
    public void Close()
    {
        _turn!.Wait(CancellationToken.None);
        _refusal = "its call has returned";
        _turn.Release();
    }

    /// <summary>The outcome of the attempt after which another was refused.</summary>
    public T LastOutcome<T>()
    {
        var (result, failure, isTimedOut) = _last!;
        if (isTimedOut)
        {
            throw new TimeoutRejectedException($"{_method} has not ended within its pipeline's time.", failure!.SourceException);
        }

        failure?.Throw();
        if (result is IDisposable or IAsyncDisposable)
        {
            throw new InvalidOperationException(
                $"The pipeline has rejected and disposed the result of {_method}, which is not tried again, since {_refusal}.");
        }

        return (T)result!;
    }

    private Ending Failed(Exception failure, CancellationToken token) => new(
        null,
        ExceptionDispatchInfo.Capture(failure),
        failure is OperationCanceledException && token.IsCancellationRequested && !CallersToken.IsCancellationRequested);

    private void DiscardUnsaved()
    {
        if (_refusal is null && Interlocked.Exchange(ref _unsaved, null)?.TryDiscard() == false)
        {
            _refusal = "it has left unsaved changes among its caller's entities. Make it [Transactional]";
        }
    }

    private Attempt Begin()
    {
        DiscardUnsaved();
        if (_refusal is not null && !MayRepeat())
        {
            WasRefused = true;
            Stop?.Cancel();
            throw new OperationCanceledException();
        }

        int attempt = Interlocked.Increment(ref _count);
        if (attempt > 1)
        {
            CallersToken.ThrowIfCancellationRequested();
            NoteRepeat(attempt);
        }

        return new(attempt, Wait.Begin("attempt"), new TransactionWatch(_method), new UnsavedChangesWatch());
    }

    private void NoteRepeat(int attempt)
    {
        _pause?.End($"{_method}, before attempt {attempt}");
        if (Stop is not null)
        {
            string cause = _last?.Failure?.SourceException.GetType().Name ?? "a slow or rejected result";
            CallParts.Log.Warn($"{_method:@method} begins attempt {attempt}, after {cause}");
        }
    }

    private void End(Attempt attempt, Ending ending)
    {
        var (number, wait, transactions, unsaved) = attempt;
        unsaved.Dispose();
        transactions.Dispose();
        wait?.End($"{_method}, attempt {number}", hasFailed: ending.Failure is not null);
        if (_refusal is not null)
        {
            return;
        }

        _last = ending;

        // The rollback of its own transaction has put everything back.
        _unsaved = transactions.HasBegun ? null : unsaved;
        if (transactions.IsInDoubt || RepeatRule.ReportsDoubt(ending.Failure?.SourceException))
        {
            _refusal = "a commit is in doubt";
        }
        else if (transactions.HasCommitted)
        {
            _refusal = "its transaction has committed";
        }
        else if (_joinsTransaction)
        {
            _refusal = "it is inside its caller's transaction";
        }
    }

    private readonly record struct Attempt(int Number, Wait? Wait, TransactionWatch Transactions, UnsavedChangesWatch Unsaved);

    private sealed record Ending(object? Result, ExceptionDispatchInfo? Failure, bool IsTimedOut);
}
