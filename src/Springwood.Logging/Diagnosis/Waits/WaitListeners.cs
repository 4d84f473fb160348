using Springwood.Diagnostics;

namespace Springwood.Logging.Diagnosis;

/// <summary>Listens for SQL commands and HTTP calls while any engine of the process keeps waits.</summary>
internal static class WaitListeners
{
    private static readonly Lock Gate = new();
    private static IDisposable[] s_listeners = [];
    private static int s_users;

    public static void Join()
    {
        lock (Gate)
        {
            Wait.CountSinks(1);
            if (s_users++ == 0)
            {
                s_listeners = [HttpWaits.Listen(), EntityFrameworkWaits.Listen(), DriverWaits.Listen()];
            }
        }
    }

    public static void Leave()
    {
        lock (Gate)
        {
            Wait.CountSinks(-1);
            if (--s_users > 0)
            {
                return;
            }

            foreach (var listener in s_listeners)
            {
                listener.Dispose();
            }

            s_listeners = [];
        }
    }
}
