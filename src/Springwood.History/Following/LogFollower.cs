namespace Springwood.History;

/// <summary>Gives each event of some files and pipes once, as it is written.</summary>
internal sealed class LogFollower : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly object _signal = new();
    private readonly List<(FollowedPipe Pipe, GrowingLog Log)> _pipes = [];
    private readonly FollowedFiles? _files;
    private readonly TimeZoneInfo _zone;
    private readonly Action<FileMatch> _receive;
    private readonly Action<FileProblem> _complain;
    private bool _hasArrived;
    private int _logs;

    public LogFollower(IReadOnlyList<string> paths, TimeZoneInfo zone, Action<FileMatch> receive, Action<FileProblem> complain)
    {
        _zone = zone;
        _receive = receive;
        _complain = complain;
        _files = paths.Count == 0 ? null : new FollowedFiles(() => paths, NewLog, complain);
    }

    /// <summary>Files never end.</summary>
    public bool HasEnded => _files is null && _pipes.Count == 0;

    public void AddPipe(string name, Stream pipe) => _pipes.Add((new FollowedPipe(name, pipe, Wake), NewLog(name)));

    /// <summary>Reads what the files have so far. The needles may rule out events of this look alone.</summary>
    public void Begin(Needles? needles, CancellationToken cancellationToken) => _files?.Look(needles, cancellationToken);

    /// <summary>Reads what is new.</summary>
    public void Look(CancellationToken cancellationToken)
    {
        _files?.Look(null, cancellationToken);
        foreach (var (pipe, log) in _pipes.ToArray())
        {
            if (pipe.LookWith(log))
            {
                // It may have more.
                Wake();
            }

            log.Settle();
            if (pipe.HasEnded)
            {
                log.End();
                log.Dispose();
                _pipes.Remove((pipe, log));
                if (pipe.Problem is { } problem)
                {
                    _complain(problem);
                }
            }
        }
    }

    /// <summary>Waits for a pipe to have more, or for the time of the next look at the files.</summary>
    public void Wait()
    {
        lock (_signal)
        {
            if (!_hasArrived)
            {
                Monitor.Wait(_signal, Interval);
            }

            _hasArrived = false;
        }
    }

    public void Dispose() => _files?.Dispose();

    private GrowingLog NewLog(string name) => new(name, -_logs++, _zone, _receive, _complain);

    private void Wake()
    {
        lock (_signal)
        {
            _hasArrived = true;
            Monitor.Pulse(_signal);
        }
    }
}
