namespace Springwood.Logging.Appenders;

/// <summary>Archives named for their period, and numbered upwards within it. No name is used twice.</summary>
/// <param name="pattern">The names.</param>
/// <param name="file">The active file, or null if the pattern names that too.</param>
/// <param name="maxSize">The size at which a file is full.</param>
/// <param name="retention">Which archives go.</param>
internal sealed class DatedArchives(ArchivePattern pattern, string? file, long maxSize, Retention retention) : IArchiveScheme
{
    private volatile Slot? _last;

    public ArchivePattern Pattern => pattern;

    public string ActiveFile(long moment)
    {
        if (file is not null)
        {
            return file;
        }

        // The newest file of the period is carried on, unless it is full or another process has gone past it.
        int index = LastIndex(moment);
        while (!IsOpenToMore(pattern.NameOf(moment, index)) || IsTaken(pattern.NameOf(moment, index + 1)))
        {
            index++;
        }

        _last = new Slot(moment, index);
        return pattern.NameOf(moment, index);
    }

    public void Archive(long moment)
    {
        if (file is not null)
        {
            int index = FreeIndex(moment, LastIndex(moment));
            string name = pattern.NameOf(moment, index);
            Directory.CreateDirectory(Path.GetDirectoryName(name)!);
            File.Move(file, name);
            _last = new Slot(moment, index + 1);
        }
    }

    public bool Tidy(long now, bool deletesOld)
    {
        bool isDone = true;
        try
        {
            foreach (var archive in pattern.Extension.Length > 0 ? List(now, archive => !archive.IsCompressed) : [])
            {
                isDone &= archive.IsActive || Compress(archive);
            }
        }
        finally
        {
            // On a full disk compression fails, and deleting is what helps.
            if (deletesOld && retention.HasLimit)
            {
                retention.Apply(pattern, List(now, _ => true), now);
            }
        }

        return isDone;
    }

    private bool IsTaken(string name) => Path.Exists(name) || Path.Exists(name + pattern.Extension);

    private bool IsOpenToMore(string name) => new FileInfo(name) is { Exists: true } plain
        ? plain.Length < maxSize && (pattern.Extension.Length == 0 || !File.Exists(name + pattern.Extension))
        : !IsTaken(name);

    private int FreeIndex(long moment, int from)
    {
        while (IsTaken(pattern.NameOf(moment, from)))
        {
            from++;
        }

        return from;
    }

    // The folder is read once for a period. After that the count goes on, even if the cap has deleted all its archives.
    private int LastIndex(long moment) => _last is { } last && pattern.NameOf(last.Moment, 0) == pattern.NameOf(moment, 0)
        ? last.Index
        : pattern.Finder.List().Where(a => a.Name == pattern.NameOf(moment, a.Index)).Max(a => (int?)a.Index) ?? 0;

    /// <summary>The archives, oldest first.</summary>
    private List<DatedArchive> List(long now, Func<Archive, bool> wanted)
    {
        var period = pattern.Period!;
        var found = pattern.Finder.List();
        var active = file is null ? _last : null;
        return
        [
            .. from archive in found
               where archive.Path != file && wanted(archive)
               let moment = pattern.Finder.MomentOf(archive, now)
               where moment is not null
               let order = (Start: period.StartOf(moment.Value), archive.Index)
               let isActive = active is not null && order.CompareTo((period.StartOf(active.Moment), active.Index)) >= 0
               orderby order
               select new DatedArchive(archive, moment.Value, order.Start, isActive),
        ];
    }

    private bool Compress(DatedArchive dated)
    {
        string name = dated.Archive.Name;
        using var source = CompressionSource.TryClaim(name);
        if (source is null)
        {
            return !File.Exists(name);
        }

        // A writer has made it again by opening it too late, and has moved on.
        string target = name + pattern.Extension;
        if (source.IsEmpty && File.Exists(target))
        {
            source.Delete();
            return true;
        }

        // Both exist if a process was killed before it could delete the source, or another program before it finished the
        // archive.
        if (File.Exists(target) && !source.Repeats(target))
        {
            target = pattern.NameOf(dated.Moment, FreeIndex(dated.Moment, dated.Archive.Index)) + pattern.Extension;
        }

        File.Move(source.CompressBeside(target, Path.GetFileName(name)), target, overwrite: target == name + pattern.Extension);
        source.Delete();
        return true;
    }

    private sealed record Slot(long Moment, int Index);
}
