namespace Springwood.Components;

/// <summary>Runs work on the thread pool, in a flow that inherits nothing.</summary>
internal static class DetachedTask
{
    public static Task Run(Func<Task> work)
    {
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(work);
        }
    }
}
