using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// Runs the application's interceptors of a save in that save's transaction. It has to be around them: EF Core tells nobody when
/// one of them throws.
/// </summary>
internal sealed class SaveInterceptor(ISaveChangesInterceptor? others, SavingChain chain) : ISaveChangesInterceptor
{
    public InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result)
    {
        if (SaveCall.Start(ContextState.Of(eventData.Context!), others is not null) is not { } save)
        {
            return chain.Run(eventData, result);
        }

        try
        {
            using (save.Enter())
            {
                result = chain.Run(eventData, result);
            }

            GoOnAsync(save, result, isAsync: false, default).GetAwaiter().GetResult();
            return result;
        }
        catch
        {
            save.FailAsync(isAsync: false).GetAwaiter().GetResult();
            throw;
        }
    }

    public ValueTask<InterceptionResult<int>> SavingChangesAsync(
        DbContextEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default)
    {
        var started = SaveCall.Start(ContextState.Of(eventData.Context!), others is not null);
        return started is null ? Others() : InterceptAsync(started);

        ValueTask<InterceptionResult<int>> Others() => chain.RunAsync(eventData, result, cancellationToken);

        async ValueTask<InterceptionResult<int>> InterceptAsync(SaveCall save)
        {
            try
            {
                InterceptionResult<int> answer;
                using (save.Enter())
                {
                    answer = await Others().ConfigureAwait(false);
                }

                await GoOnAsync(save, answer, isAsync: true, cancellationToken).ConfigureAwait(false);
                return answer;
            }
            catch
            {
                await save.FailAsync(isAsync: true).ConfigureAwait(false);
                throw;
            }
        }
    }

    public int SavedChanges(SaveChangesCompletedEventData eventData, int result)
    {
        using var entered = EnterAfterWrite(eventData);
        return others?.SavedChanges(eventData, result) ?? result;
    }

    public async ValueTask<int> SavedChangesAsync(
        SaveChangesCompletedEventData eventData, int result, CancellationToken cancellationToken = default)
    {
        using var entered = EnterAfterWrite(eventData);
        return others is null
            ? result
            : await others.SavedChangesAsync(eventData, result, cancellationToken).ConfigureAwait(false);
    }

    public void SaveChangesFailed(DbContextErrorEventData eventData) => others?.SaveChangesFailed(eventData);

    public Task SaveChangesFailedAsync(DbContextErrorEventData eventData, CancellationToken cancellationToken = default) =>
        others?.SaveChangesFailedAsync(eventData, cancellationToken) ?? Task.CompletedTask;

    public void SaveChangesCanceled(DbContextEventData eventData) => others?.SaveChangesCanceled(eventData);

    public Task SaveChangesCanceledAsync(DbContextEventData eventData, CancellationToken cancellationToken = default) =>
        others?.SaveChangesCanceledAsync(eventData, cancellationToken) ?? Task.CompletedTask;

    public InterceptionResult ThrowingConcurrencyException(ConcurrencyExceptionEventData eventData, InterceptionResult result) =>
        others?.ThrowingConcurrencyException(eventData, result) ?? result;

    public ValueTask<InterceptionResult> ThrowingConcurrencyExceptionAsync(
        ConcurrencyExceptionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default) =>
        others?.ThrowingConcurrencyExceptionAsync(eventData, result, cancellationToken) ?? new(result);

    // An interceptor that gives the save's result has done the write, or wants none.
    private static Task GoOnAsync(SaveCall save, InterceptionResult<int> result, bool isAsync, CancellationToken cancellation) =>
        result.HasResult
            ? save.WriteAsync(() => Task.FromResult(0), write => write(), isAsync, cancellation)
            : save.GetReadyAsync(isAsync);

    // The flow may not show a transaction that an asynchronous helper has begun.
    private IDisposable? EnterAfterWrite(DbContextEventData data) =>
        others is not null && ContextState.Of(data.Context!).Find() is { IsSuspension: false } open ? open.Hold.Enter() : null;
}
