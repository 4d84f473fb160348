namespace Springwood.History;

/// <summary>
/// Hands out the work of a search to its threads. When a part has taught a story new ids, that part and its neighbours come next,
/// since a unit's events lie close together. Nearly all ids are then known before the rest is searched, so that a story takes
/// between one pass and two where rounds would take three or four. The order only saves time: each part is searched for each id.
/// </summary>
internal sealed class PartQueue(List<LogParts> logs, SearchGoal goal)
{
    private readonly object _gate = new();

    // The entries of a zip share a stream, so an archive's file has one reader at a time.
    private readonly List<OpenFile?> _archivesInUse = [];
    private int _current;
    private int _busy;
    private bool _isStopped;

    /// <summary>Waits for work: a part to search, or else a log to cut into parts. False when there will be no more.</summary>
    public bool TryTake(out LogParts log, out LogPart? part)
    {
        lock (_gate)
        {
            while (!_isStopped)
            {
                if (FindWork(out part) is { } found)
                {
                    log = found;
                    log.IsOpened = true;
                    log.Readers++;
                    part?.IsBusy = true;
                    _busy++;
                    if (!log.Text.IsPlain)
                    {
                        _archivesInUse.Add(log.Text.File);
                    }

                    return true;
                }

                if (_busy == 0)
                {
                    break;
                }

                Monitor.Wait(_gate);
            }

            log = null!;
            part = null;
            return false;
        }
    }

    public void EndCutting(LogParts log, int? partBytes, bool isWanted)
    {
        lock (_gate)
        {
            if (isWanted)
            {
                log.Cut(partBytes);
            }

            Release(log);
        }
    }

    public void EndPart(LogPart part, int searched, bool goesOn, bool hasTaught)
    {
        lock (_gate)
        {
            part.Searched = searched;
            part.IsBusy = false;
            if (goesOn)
            {
                part.Log.GoOnAfter(part);
            }

            if (hasTaught)
            {
                _current = part.Log.Rank;
                part.Log.StepBackFrom(part);
            }

            Release(part.Log);
        }
    }

    public void Stop()
    {
        lock (_gate)
        {
            _isStopped = true;
            Monitor.PulseAll(_gate);
        }
    }

    private LogParts? FindWork(out LogPart? part)
    {
        int wanted = goal.Count;
        bool mayPass = true;
        for (int tried = 0, index = _current; tried < logs.Count; tried++, index = (index + 1) % logs.Count)
        {
            var log = logs[index];
            bool isFree = log.Text.IsPlain || !_archivesInUse.Contains(log.Text.File);
            part = isFree ? log.Next(wanted) : null;
            if (part is not null || (isFree && !log.IsOpened))
            {
                return log;
            }

            // The queue stays with an archive that is being read, whose window would otherwise be kept while others are opened.
            mayPass &= isFree && log.Readers == 0;
            _current = mayPass ? (index + 1) % logs.Count : _current;
        }

        part = null;
        return null;
    }

    private void Release(LogParts log)
    {
        _busy--;
        log.Readers--;
        _archivesInUse.Remove(log.Text.File);
        if (log.Readers == 0 && log.Next(goal.Count) is null)
        {
            log.Text.Dispose();
            log.Text.File?.Rest();
        }

        Monitor.PulseAll(_gate);
    }
}
