namespace Springwood.Logging.Appenders;

/// <summary>A file that gives way to a new one when its trigger says so. Moments are UTC ticks.</summary>
/// <param name="file">The active file.</param>
/// <param name="hasFixedName">Whether that keeps its name, or takes each from the pattern.</param>
/// <param name="trigger">When to roll.</param>
/// <param name="archives">Where files go, and how long they stay.</param>
/// <param name="cleansOnStart">Whether old archives go at start-up, and not only after a rollover.</param>
internal sealed class RollingOutput(
    FileOutput file, bool hasFixedName, RolloverTrigger trigger, IArchiveScheme archives, bool cleansOnStart)
    : IRollingOutput
{
    private const int MostNamesTried = 10;

    private const int SecondsAfterFailedTidy = 30;

    // The lock on a file keeps out other processes only. These keep out other appenders of this one.
    private static readonly Lock[] Turns = [.. Enumerable.Range(0, 31).Select(_ => new Lock())];

    private AppenderContext? _context;
    private volatile bool _deletesOld = cleansOnStart;
    private volatile int _secondsToTidy;

    public ArchivePattern Pattern => archives.Pattern;

    public bool IsEmpty => file.IsEmpty;

    public bool IsTorn => file.IsTorn;

    private string Description => hasFixedName ? $"file {file.Path}, rolling to {Pattern.Text}" : $"files {Pattern.Text}";

    private long Now => _context!.Time.GetUtcNow().UtcTicks;

    public bool IsDue(long moment, int pending) => trigger.IsDue(moment, file.Length + pending);

    public void Open(AppenderContext context)
    {
        if (file.Handle is null)
        {
            OpenAt(context, context.Time.GetUtcNow().UtcTicks);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, ref int written) => file.Write(bytes, ref written);

    // It looks at the disk first, since another process may have rolled already.
    public void Roll(AppenderContext context, long moment)
    {
        file.LetGoIfMoved(context);
        if (file.Handle is null)
        {
            OpenAt(context, trigger.HasEnded(moment) ? moment : trigger.Moment);
        }

        if (!trigger.IsDue(moment, file.Length))
        {
            return;
        }

        // An event that comes late, from a queue, does not take the file back to its period.
        long next = trigger.HasEnded(moment) ? moment : trigger.Moment;
        if (TryArchive(context, moment))
        {
            file.Close();
            _deletesOld = true;
            try
            {
                OpenAt(context, next);
            }
            finally
            {
                context.Housekeeper.Schedule(Pattern.Text, Tidy);
            }
        }
    }

    public void Watch(AppenderContext context)
    {
        if (file.LetGoIfMoved(context))
        {
            OpenAt(context, hasFixedName || !trigger.HasEnded(Now) ? Now : trigger.Moment);
        }

        if (_secondsToTidy > 0 && --_secondsToTidy == 0)
        {
            context.Housekeeper.Schedule(Pattern.Text, Tidy);
        }
    }

    public void LetGoIfEnded()
    {
        if (file.Handle is not null)
        {
            trigger.NoteClock(Now);
            if (trigger.HasEnded(Now) && trigger.Moment <= Now)
            {
                Close();
            }
        }
    }

    public void Close()
    {
        try
        {
            // The file's time tells the next opening its period, and a last write may have come just after that ended.
            if (hasFixedName && file is { Handle: { IsSeekable: true } handle, Length: > 0 }
                && !trigger.Holds(handle.LastWrite.Ticks))
            {
                handle.LastWrite = new DateTime(trigger.Moment, DateTimeKind.Utc);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Only a file's owner may set its time.
        }

        file.Close();
    }

    public AppenderFacts Describe() => new(Description)
    {
        Paths = hasFixedName ? [file.Path, Pattern.Text] : [Pattern.Text],
        TakesForArchive = Pattern.Matches,
        Store = new FileStore(ListFiles),
    };

    private IEnumerable<string> ListFiles() =>
        FileStore.FilesAt(file.Path).Union(Pattern.Finder.List().Select(archive => archive.Path));

    private void OpenAt(AppenderContext context, long moment)
    {
        bool isFirst = _context is null;
        string previous = file.Path;
        _context = context;
        OpenActive(context, moment, isFirst);
        trigger.Begin(hasFixedName && !file.IsEmpty ? Math.Min(file.Handle!.LastWrite.Ticks, Now) : moment);
        _deletesOld |= !isFirst && file.Path != previous;
        if (!_deletesOld && Pattern.Extension.Length == 0)
        {
            return;
        }

        if (isFirst)
        {
            context.Housekeeper.ScheduleCheck(Pattern.Text, Tidy);
        }
        else if (file.Path != previous)
        {
            context.Housekeeper.Schedule(Pattern.Text, Tidy);
        }
    }

    // Between the choice of a name and its opening, other processes may fill that file, move on and compress it.
    private void OpenActive(AppenderContext context, long moment, bool isFirst)
    {
        for (int attempt = 1; ; attempt++)
        {
            file.Path = archives.ActiveFile(moment);
            if (isFirst && !hasFixedName && !File.Exists(file.Path))
            {
                file.Mode = FileModes.OfNewest(Pattern.Finder.List().Select(archive => archive.Path));
            }

            bool isLast = hasFixedName || Pattern.Extension.Length == 0 || attempt == MostNamesTried;
            try
            {
                file.Open(context);
            }
            catch (IOException) when (!isLast)
            {
                continue;
            }

            if (isLast || !File.Exists(file.Path + Pattern.Extension))
            {
                return;
            }

            file.Close();
        }
    }

    private bool TryArchive(AppenderContext context, long moment)
    {
        if (!hasFixedName || file.Length == 0)
        {
            return true;
        }

        try
        {
            lock (Turns[(uint)file.Path.GetHashCode(StringComparison.Ordinal) % Turns.Length])
            {
                using var turn = file.Handle!.TakeTurn();
                if (!file.Handle.IsMoved())
                {
                    archives.Archive(trigger.Moment);
                }
            }

            return true;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            trigger.Pause(moment);
            context.Status.ReportFault(
                $"\"{file.Path}\" cannot be rolled over, so it grows for now. No event is lost.", exception);
            return false;
        }
    }

    private void Tidy()
    {
        try
        {
            _secondsToTidy = archives.Tidy(Now, _deletesOld) ? 0 : 1;
        }
        catch (Exception exception)
        {
            _secondsToTidy = SecondsAfterFailedTidy;
            _context!.Status.ReportFault(
                $"Archives of \"{Pattern.Text}\" could not be compressed or deleted. That will be tried again.", exception);
        }
    }
}
