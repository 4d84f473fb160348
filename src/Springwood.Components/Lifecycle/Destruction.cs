namespace Springwood.Components;

/// <summary>The second half of the lifecycle. A failure is logged, and does not stop what follows.</summary>
internal static class Destruction
{
    public static async ValueTask RunAsync(Instance instance, IEnumerable<object> owned, bool isSynchronous)
    {
        if (instance is { IsInitialized: true, Lifecycle: { } lifecycle })
        {
            foreach (var processor in Enumerable.Reverse(instance.Processors))
            {
                await TryAsync(instance, () =>
                {
                    processor.BeforeDestruction(instance.Target!, lifecycle.Info);
                    return default;
                }).ConfigureAwait(false);
            }

            foreach (var stopper in instance.IsSupplied ? [] : lifecycle.Stoppers)
            {
                await TryAsync(instance, () => stopper.RunAsync(instance.Target, default)).ConfigureAwait(false);
            }
        }

        foreach (object each in owned)
        {
            await TryAsync(instance, () => DisposeAsync(each, isSynchronous)).ConfigureAwait(false);
        }
    }

    /// <summary>For a container that is disposed synchronously, which leaves no way but to wait.</summary>
    public static void Wait(ValueTask work) =>
        (work.IsCompletedSuccessfully ? Task.CompletedTask : work.AsTask()).GetAwaiter().GetResult();

    private static ValueTask DisposeAsync(object value, bool isSynchronous)
    {
        if (value is IAsyncDisposable later && !(isSynchronous && value is IDisposable))
        {
            return later.DisposeAsync();
        }

        (value as IDisposable)?.Dispose();
        return default;
    }

    private static async ValueTask TryAsync(Instance instance, Func<ValueTask> work)
    {
        try
        {
            await work().ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            instance.Binding.Context.Log.Error(exception, $"Destroying {instance.Binding.Label:@component} failed");
        }
    }
}
