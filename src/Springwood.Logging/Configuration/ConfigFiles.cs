using System.Reflection;

namespace Springwood.Logging.Configuration;

/// <summary>A file or embedded resource of a configuration.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Identity">What it is, whichever way it was named.</param>
/// <param name="Bytes">Its content.</param>
internal sealed record ConfigFile(string Name, string Identity, byte[] Bytes);

/// <summary>Finds and reads the files of one pass over a configuration, and remembers them for the watcher.</summary>
internal sealed class ConfigFiles(string? contentRoot, Assembly? application, ConfigReport report)
{
    public const int MaxBytes = 4 * 1024 * 1024;

    private const string ResourcePrefix = "classpath:";

    private static readonly string[] UsualNames = ["logback-test.xml", "logback-spring.xml", "logback.xml"];

    public Dictionary<string, byte[]?> Seen { get; } = [];

    /// <summary>The folder of the main file, which stands first on what Java calls the class path.</summary>
    public string? HomeFolder { get; private set; }

    private IEnumerable<string> ClassPath =>
        ((string?[])[HomeFolder, contentRoot ?? Environment.CurrentDirectory, AppContext.BaseDirectory]).OfType<string>();

    /// <summary>The bytes of a file; or null, with a problem unless it is simply not there.</summary>
    public static byte[]? TryRead(string path, out string? problem)
    {
        problem = null;
        try
        {
            using var stream = File.Exists(path)
                ? File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
                : null;
            return stream is null ? null : ReadBounded(stream, out problem);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            problem = exception.Message;
            return null;
        }
    }

    public ConfigFile? FindUsual() =>
        AsMain(UsualNames.Select(name => Resource(name, new ConfigPlace(name))).FirstOrDefault(file => file is not null));

    /// <summary>
    /// The main file by name. A relative one is sought in the content root, then beside the program, then in it.
    /// </summary>
    public ConfigFile? FindMain(string name, ConfigPlace place)
    {
        int errors = report.Errors;
        var file = name.StartsWith(ResourcePrefix, StringComparison.OrdinalIgnoreCase)
            ? Resource(name[ResourcePrefix.Length..], place)
            : OnDisk(contentRoot is null ? name : Path.Combine(contentRoot, name), place)
                ?? (Path.IsPathRooted(name) || report.Errors > errors ? null : Resource(name, place));
        if (file is null && report.Errors == errors)
        {
            report.Error(place, $"The logging configuration {ConfigReport.Quote(name)} does not exist"
                + (Path.IsPathRooted(name)
                    ? "."
                    : $" in {string.Join(" or ", ClassPath.Distinct())}, or as an embedded resource."));
        }

        return AsMain(file);
    }

    /// <summary>
    /// A file as <c>file="…"</c> names it: relative to the working directory, or failing that to the main file.
    /// </summary>
    public ConfigFile? Local(string path, ConfigPlace place) =>
        OnDisk(path, place)
            ?? (HomeFolder is null || Path.IsPathRooted(path) ? null : OnDisk(Path.Combine(HomeFolder, path), place));

    /// <summary>
    /// A file as <c>resource="…"</c> names it: beside the main file, the content root or the program, or embedded.
    /// </summary>
    public ConfigFile? Resource(string name, ConfigPlace place)
    {
        name = name.TrimStart('/');
        return ClassPath.Select(folder => OnDisk(Path.Combine(folder, name), place)).FirstOrDefault(file => file is not null)
            ?? Embedded(name, place);
    }

    private static byte[]? ReadBounded(Stream stream, out string? problem)
    {
        using var content = new MemoryStream();
        Span<byte> chunk = stackalloc byte[8192];
        for (int count; content.Length <= MaxBytes && (count = stream.Read(chunk)) > 0;)
        {
            content.Write(chunk[..count]);
        }

        problem = content.Length > MaxBytes ? $"it is larger than the limit of {MaxBytes >> 20} MB" : null;
        return problem is null ? content.ToArray() : null;
    }

    private ConfigFile? AsMain(ConfigFile? file)
    {
        HomeFolder = file is not null && Path.IsPathRooted(file.Identity) ? Path.GetDirectoryName(file.Identity) : null;
        return file;
    }

    private ConfigFile? OnDisk(string path, ConfigPlace place)
    {
        // On Windows such a path is a share on another machine.
        if (path.StartsWith(@"\\", StringComparison.Ordinal) && HomeFolder?.StartsWith(@"\\", StringComparison.Ordinal) == false)
        {
            report.Error(place, $"{ConfigReport.Quote(path)} is on the network, and only local files are read.");
            return null;
        }

        if (path.Length == 0 || path.Contains('\0'))
        {
            return null;
        }

        string fullPath = Path.GetFullPath(path);
        byte[]? bytes = Seen[fullPath] = TryRead(fullPath, out string? problem);
        return Checked(path, fullPath, bytes, problem, place);
    }

    private ConfigFile? Embedded(string name, ConfigPlace place)
    {
        // The compiler puts the root namespace in front, and dots for slashes.
        string dotted = "." + name.Replace('/', '.');
        string[] matching = Array.FindAll(
            application?.GetManifestResourceNames() ?? [],
            resource => resource == name || ("." + resource).EndsWith(dotted, StringComparison.OrdinalIgnoreCase));
        if (matching.Length == 0)
        {
            return null;
        }

        string found = matching.MinBy(resource => resource.Length)!;
        using var stream = application!.GetManifestResourceStream(found)!;
        return Checked(ResourcePrefix + name, ResourcePrefix + found, ReadBounded(stream, out string? problem), problem, place);
    }

    private ConfigFile? Checked(string name, string identity, byte[]? bytes, string? problem, ConfigPlace place)
    {
        if (problem is not null)
        {
            report.Error(place, $"{ConfigReport.Quote(name)} cannot be read: {problem.TrimEnd('.')}.");
        }

        return bytes is null ? null : new ConfigFile(name, identity, bytes);
    }
}
