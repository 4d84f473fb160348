namespace Springwood.Logging.Appenders;

/// <summary>Where an appender's events can be read back.</summary>
internal abstract record LogStore;

/// <summary>Files on this machine.</summary>
/// <param name="List">The active file and its archives, as they are now.</param>
internal sealed record FileStore(Func<IEnumerable<string>> List) : LogStore
{
    /// <summary>The files at a path. In the template of a sifting appender, the key stands for any value.</summary>
    public static IEnumerable<string> FilesAt(string path) => Expand(path).Where(File.Exists);

    public static IEnumerable<string> Expand(string path)
    {
        if (!path.Contains(ConfigNode.SiftedValue, StringComparison.Ordinal))
        {
            return [path];
        }

        string name = Path.GetFileName(path).Replace(ConfigNode.SiftedValue, "*", StringComparison.Ordinal);
        return Expand(Path.GetDirectoryName(path)!)
            .Where(Directory.Exists)
            .SelectMany(folder => Directory.GetFileSystemEntries(folder, name, new EnumerationOptions()));
    }
}
