namespace Springwood.Logging.Appenders;

internal static class ThreadPoolLoad
{
    /// <summary>Whether this thread is one of the pool's, and work is queued that would run on it if it did not wait.</summary>
    public static bool IsStarvedByThisThread => Thread.CurrentThread.IsThreadPoolThread && ThreadPool.PendingWorkItemCount > 0;
}
