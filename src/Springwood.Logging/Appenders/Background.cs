namespace Springwood.Logging.Appenders;

/// <summary>Starts the engine's own work, which has no request's context and outlives none.</summary>
internal static class Background
{
    /// <summary>A thread and not the pool, which may be starved by the very callers that wait for this work.</summary>
    public static Thread Run(string name, Action work)
    {
        var thread = new Thread(() => RunGuarded(name, work)) { IsBackground = true, Name = "Springwood " + name };
        thread.UnsafeStart();
        return thread;
    }

    public static ITimer Timer(TimeProvider time, TimeSpan first, TimeSpan period, Action work)
    {
        using var flow = ExecutionContext.IsFlowSuppressed() ? default(AsyncFlowControl?) : ExecutionContext.SuppressFlow();
        return time.CreateTimer(_ => work(), null, first, period);
    }

    // An exception that left the thread would end the process.
    private static void RunGuarded(string name, Action work)
    {
        try
        {
            work();
        }
        catch (Exception exception)
        {
            StatusChannel.Process.ReportFault($"The log engine's thread for \"{name}\" has failed.", exception);
        }
    }
}
