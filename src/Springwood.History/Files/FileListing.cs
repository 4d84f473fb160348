namespace Springwood.History;

/// <summary>The files that some paths, folders and wildcards stand for, each once.</summary>
internal sealed class FileListing
{
    private readonly HashSet<string> _seen = [];

    public FileListing(IEnumerable<string> paths)
    {
        foreach (string path in paths)
        {
            Add(path, isNamed: true);
        }
    }

    public List<string> Files { get; } = [];

    public List<FileProblem> Problems { get; } = [];

    /// <summary>The wildcards that match nothing.</summary>
    public List<string> Unmatched { get; } = [];

    public bool HasSameFiles(FileListing other) => Files.SequenceEqual(other.Files);

    /// <summary>The file that a path leads to, through any links.</summary>
    public static FileInfo InfoOf(string path)
    {
        var info = new FileInfo(path);
        return info.LinkTarget is null ? info : (FileInfo)info.ResolveLinkTarget(returnFinalTarget: true)!;
    }

    /// <summary>The full path with every link in it followed.</summary>
    private static string IdentityOf(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        path = Path.Combine(IdentityOf(folder), Path.GetFileName(path));
        return Path.Exists(path) && File.ResolveLinkTarget(path, returnFinalTarget: true) is { } target
            ? IdentityOf(target.FullName)
            : path;
    }

    private static bool IsWildcard(string path) => path.AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    // Windows leaves wildcards to the program.
    private static List<string> Match(string wildcard)
    {
        string folder = Path.GetDirectoryName(wildcard) is { Length: > 0 } named ? named : ".";
        var found = new List<string>();
        foreach (string each in IsWildcard(folder) ? Match(folder) : [folder])
        {
            if (Directory.Exists(each))
            {
                found.AddRange(Directory.GetFileSystemEntries(each, Path.GetFileName(wildcard)));
            }
        }

        return found;
    }

    private void Add(string path, bool isNamed)
    {
        try
        {
            if (isNamed && IsWildcard(path))
            {
                var matches = Match(path);
                Unmatched.AddRange(matches.Count == 0 ? [path] : []);
                AddAll(matches);
            }
            else if (!_seen.Add(IdentityOf(path)))
            {
                // A link such as "current.log" would give each of its file's events twice, and one to a folder may form a loop.
            }
            else if (path.EndsWith(".gz.tmp", StringComparison.Ordinal) || path.EndsWith(".zip.tmp", StringComparison.Ordinal))
            {
                // An archive in the making. Its source is still there.
            }
            else if (Directory.Exists(path))
            {
                AddAll([.. Directory.GetFileSystemEntries(path)]);
            }
            else
            {
                Files.Add(path);
            }
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            Problems.Add(FileProblem.Of(path, exception));
        }
    }

    private void AddAll(List<string> paths)
    {
        paths.Sort(string.CompareOrdinal);
        foreach (string path in paths)
        {
            Add(path, isNamed: false);
        }
    }
}
