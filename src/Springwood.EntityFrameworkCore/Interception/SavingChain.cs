using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Springwood.EntityFrameworkCore;

/// <summary>
/// Runs the application's <c>SavingChanges</c> interceptors in order, and keeps its place. A save that we start from inside one
/// goes on from there, so that those before it do not stamp or audit the same changes twice.
/// </summary>
internal sealed class SavingChain(ISaveChangesInterceptor[] interceptors)
{
    public InterceptionResult<int> Run(DbContextEventData data, InterceptionResult<int> result)
    {
        var state = ContextState.Of(data.Context!);
        int outer = state.RunningInterceptor;
        try
        {
            for (int i = TakeFirst(state); i < interceptors.Length; i++)
            {
                state.RunningInterceptor = i;
                result = interceptors[i].SavingChanges(data, result);
            }

            return result;
        }
        finally
        {
            state.RunningInterceptor = outer;
        }
    }

    public async ValueTask<InterceptionResult<int>> RunAsync(
        DbContextEventData data, InterceptionResult<int> result, CancellationToken cancellation)
    {
        var state = ContextState.Of(data.Context!);
        int outer = state.RunningInterceptor;
        try
        {
            for (int i = TakeFirst(state); i < interceptors.Length; i++)
            {
                state.RunningInterceptor = i;
                result = await interceptors[i].SavingChangesAsync(data, result, cancellation).ConfigureAwait(false);
            }

            return result;
        }
        finally
        {
            state.RunningInterceptor = outer;
        }
    }

    private static int TakeFirst(ContextState state)
    {
        int first = state.FirstInterceptor;
        state.FirstInterceptor = 0;
        return first;
    }
}
