using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>
/// On Unix, a process loses its record locks on a file when it closes any descriptor of that file. So whoever reads a log inside
/// the process that writes it closes the descriptor here, where that is put off while an appender holds such a lock.
/// </summary>
internal static class RecordLocks
{
    private static readonly Lock Gate = new();
    private static readonly List<SafeFileHandle> Waiting = [];
    private static int _holders;

    /// <summary>Called before a lock is asked for.</summary>
    public static void Enter()
    {
        lock (Gate)
        {
            _holders++;
        }
    }

    /// <summary>Called after the lock is given back.</summary>
    public static void Exit()
    {
        lock (Gate)
        {
            if (--_holders == 0)
            {
                Waiting.ForEach(static handle => handle.Dispose());
                Waiting.Clear();
            }
        }
    }

    public static void CloseWhenUnlocked(SafeFileHandle handle)
    {
        lock (Gate)
        {
            if (_holders == 0)
            {
                handle.Dispose();
            }
            else
            {
                Waiting.Add(handle);
            }
        }
    }
}
