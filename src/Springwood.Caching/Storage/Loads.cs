using System.Collections.Concurrent;

namespace Springwood.Caching;

/// <summary>
/// The loads that are under way in this process. A second caller waits for the first, and then looks in the cache. So it gets
/// nothing of the first but a stored result: not its failure, its cancellation or its scope.
/// </summary>
internal sealed class Loads
{
    // The first may itself be waiting for something that the second holds.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly ConcurrentDictionary<string, Load> _running = new();

    /// <summary>Returns the load to dispose if this caller is the first, or null once it has waited for another.</summary>
    public async ValueTask<IDisposable?> LeadOrWaitAsync(string key, CancellationToken token)
    {
        var own = new Load(this, key);
        var first = _running.GetOrAdd(key, own);
        if (first == own)
        {
            return own;
        }

        await first.Ended.WaitAsync(LongestWait, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        token.ThrowIfCancellationRequested();
        return null;
    }

    private sealed class Load(Loads owner, string key) : IDisposable
    {
        private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task Ended => _ended.Task;

        public void Dispose()
        {
            owner._running.TryRemove(new(key, this));
            _ended.TrySetResult();
        }
    }
}
