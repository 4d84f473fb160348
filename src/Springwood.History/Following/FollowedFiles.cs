namespace Springwood.History;

/// <summary>
/// Reads files as they grow, roll, are compressed or are truncated. A log is known by its first bytes, not by its name, so one
/// that turns up under another name or in an archive is carried on where it was left.
/// </summary>
internal sealed class FollowedFiles(
    Func<IEnumerable<string>> paths, Func<string, GrowingLog> newLog, Action<FileProblem> complain) : IDisposable
{
    // A file that has left the listing may still get the last lines of its writer, or come back as an archive.
    private const int LooksToKeepOpen = 40;
    private const int MostRemembered = 1000;

    private readonly List<Known> _known = [];
    private HashSet<Stamp> _stamps = [];
    private long _looks;

    /// <summary>Reads what is new, oldest file first.</summary>
    public void Look(Needles? needles, CancellationToken cancellationToken)
    {
        _looks++;
        foreach (var known in _known.FindAll(known => known.File is not null))
        {
            Drain(known);
        }

        var stamps = StampsOf(new FileListing(paths()).Files);
        if (_looks == 1 || !stamps.SetEquals(_stamps))
        {
            ReadChanged(needles, cancellationToken);
        }

        _known.ForEach(known => known.Log.Settle(isForced: _looks == 1));
        Forget();
    }

    public void Dispose()
    {
        foreach (var known in _known)
        {
            known.File?.Dispose();
            known.Log.Dispose();
        }
    }

    private static HashSet<Stamp> StampsOf(List<string> files)
    {
        var stamps = new HashSet<Stamp>();
        foreach (string path in files)
        {
            try
            {
                var info = FileListing.InfoOf(path);
                stamps.Add(new Stamp(path, info.Length, info.LastWriteTimeUtc));
            }
            catch (Exception exception) when (FileProblem.IsOne(exception))
            {
                // It is missing for now, and its return will be a change.
            }
        }

        return stamps;
    }

    private static bool IsSameStart(byte[] one, byte[] other) => one.AsSpan().StartsWith(other) || other.AsSpan().StartsWith(one);

    private void ReadChanged(Needles? needles, CancellationToken cancellationToken)
    {
        using var snapshot = FileSnapshot.Take(paths, cancellationToken);
        if (_looks == 1)
        {
            snapshot.Problems.ForEach(complain);
        }

        var stamps = new HashSet<Stamp>(snapshot.Files.Select(Stamp.Of));
        foreach (var text in Enumerable.Reverse(snapshot.Texts).Where(text => !_stamps.Contains(Stamp.Of(text.File!))))
        {
            try
            {
                Read(text, snapshot, needles);
            }
            catch (Exception exception) when (FileProblem.IsOne(exception))
            {
                // Later on, an archive that is cut short is being written by another program, and will be read when it is whole.
                if (_looks == 1)
                {
                    complain(FileProblem.Of(text.Name, exception));
                }
            }

            text.Dispose();
            text.File!.Rest();
        }

        _stamps = stamps;
    }

    private void Read(LogText text, FileSnapshot snapshot, Needles? needles)
    {
        byte[] head = text.ReadHead();

        // Half a line would pass for the start of any log of that form.
        if (head.Length == 0 || (_looks > 1 && text.IsPlain && head.Length == text.File!.Length && !head.Contains((byte)'\n')))
        {
            return;
        }

        // The files that are there at the start are all different logs, however alike.
        var alike = _looks == 1 ? [] : _known.FindAll(known => IsSameStart(known.Head, head));
        var known = alike.Find(known => known.Name == text.Name) ?? alike.LastOrDefault();
        bool isTruncated = known?.Name == text.Name && text.IsPlain && text.File!.Length < known.Log.Offset;
        if (known is null || isTruncated)
        {
            Remove(known);
            known = new Known(newLog(text.Name));
            _known.Add(known);
        }

        known.Head = head.Length > known.Head.Length ? head : known.Head;
        known.LastSeen = _looks;
        known.Log.Look(text.Read, needles);
        if (!text.IsPlain)
        {
            known.Log.End();
        }
        else if (text.File!.Length >= known.Log.Offset)
        {
            known.Name = text.Name;
            known.File?.Dispose();
            known.File = snapshot.Release(text.File);
        }
    }

    // The file that was last read, wherever it is now.
    private void Drain(Known known)
    {
        try
        {
            var file = known.File!;
            long length = file.Length;
            file.Measure();
            if (file.Length > length && LogText.In(file) is [{ IsPlain: true } text] && IsSameStart(known.Head, text.ReadHead()))
            {
                known.LastSeen = _looks;
                known.Log.Look(file.Read);
                return;
            }

            if (file.Length == length && (file.IsAtItsPath() || _looks - known.LastSeen < LooksToKeepOpen))
            {
                return;
            }
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            // It was truncated just now. The listing will show what has become of it.
        }

        known.File!.Dispose();
        known.File = null;
    }

    private void Forget()
    {
        while (_known.Count > _stamps.Count + MostRemembered && _known.Find(known => known.File is null) is { } oldest)
        {
            Remove(oldest);
        }
    }

    private void Remove(Known? known)
    {
        if (known is not null)
        {
            known.Log.End();
            known.Log.Dispose();
            known.File?.Dispose();
            _known.Remove(known);
        }
    }

    private sealed record Stamp(string Path, long Length, DateTime LastWrite)
    {
        public static Stamp Of(OpenFile file) => new(file.Path, file.Length, file.LastWrite);
    }

    private sealed class Known(GrowingLog log)
    {
        public GrowingLog Log => log;

        public byte[] Head { get; set; } = [];

        public string? Name { get; set; }

        public OpenFile? File { get; set; }

        public long LastSeen { get; set; }
    }
}
