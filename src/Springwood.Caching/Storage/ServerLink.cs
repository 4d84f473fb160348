using Springwood.Diagnostics;

namespace Springwood.Caching;

/// <summary>Gives each request to the server a time limit, and after a failure leaves the server alone for a while.</summary>
internal sealed class ServerLink(TimeSpan timeout)
{
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private long _failedAt;
    private int _isDown;

    /// <summary>Whether the server has done it in time. A request that has timed out may still arrive.</summary>
    /// <param name="action">What the request does, for the timeline.</param>
    /// <param name="request">The request.</param>
    public async Task<bool> TryAsync(string action, Func<ValueTask> request)
    {
        if (!IsDue())
        {
            return false;
        }

        var wait = Wait.Begin("cache");
        var running = RunAsync(request);
        Exception? fault;
        try
        {
            fault = await running.WaitAsync(timeout).ConfigureAwait(false);
        }
        catch (TimeoutException late)
        {
            fault = late;
        }

        wait?.End(action, hasFailed: fault is not null);
        Note(fault);
        return fault is null;
    }

    private static async Task<Exception?> RunAsync(Func<ValueTask> request)
    {
        try
        {
            await request().ConfigureAwait(false);
            return null;
        }
        catch (Exception fault)
        {
            return fault;
        }
    }

    /// <summary>While the server is down, one request after each pause finds out whether it is back.</summary>
    private bool IsDue()
    {
        if (Volatile.Read(ref _isDown) == 0)
        {
            return true;
        }

        long failedAt = Volatile.Read(ref _failedAt);
        long now = Environment.TickCount64;
        return now - failedAt >= Pause.TotalMilliseconds && Interlocked.CompareExchange(ref _failedAt, now, failedAt) == failedAt;
    }

    private void Note(Exception? fault)
    {
        if (fault is null)
        {
            if (Interlocked.Exchange(ref _isDown, 0) == 1)
            {
                CacheSettings.Log.Info("The cache's server answers again");
            }

            return;
        }

        Volatile.Write(ref _failedAt, Environment.TickCount64);
        if (Interlocked.Exchange(ref _isDown, 1) == 0)
        {
            string exceptionType = fault.GetType().Name;
            CacheSettings.Log.Warn($"The cache's server has failed with {exceptionType}, so methods run without it");
        }
    }
}
