using System.Globalization;
using System.Runtime.InteropServices;

namespace Springwood.Logging.Configuration;

/// <summary>
/// Where variables are sought: the file, its context, what stands for Java's system properties, then the environment.
/// </summary>
internal sealed class VariableScope(ConfigSources sources, SpringEnvironment spring)
{
    private readonly Dictionary<string, string> _local = [];
    private readonly Dictionary<string, string> _system = new(sources.Options.Properties);

    public Dictionary<string, string> Context { get; } = [];

    public string ContextName { get; set; } = "default";

    public IEnumerable<string> Names => [.. _local.Keys, .. Context.Keys, .. _system.Keys];

    public string? Find(string name) => Observed(
        name,
        _local.GetValueOrDefault(name) ?? Context.GetValueOrDefault(name) ?? _system.GetValueOrDefault(name)
            ?? FindOutside(name));

    /// <summary>Sets a variable. The system scope is this configuration's own: a file does not change the process.</summary>
    public void Set(string name, string value, string? scope) =>
        (scope?.ToUpperInvariant() switch { "CONTEXT" => Context, "SYSTEM" => _system, _ => _local })[name] =
            Observed(name, value)!;

    /// <summary>Passes a value on, and shows it to <see cref="ConfigSources.OnVariable"/>.</summary>
    public string? Observed(string name, string? value)
    {
        if (value is not null)
        {
            sources.OnVariable?.Invoke(name, value);
        }

        return value;
    }

    private string? FindOutside(string name) => name.Length == 0 || name.Contains('\0') ? null
        : AppContext.GetData(name) as string ?? Environment.GetEnvironmentVariable(name) ?? spring.Variable(name)
        ?? BuiltIn(name) ?? spring.Setting(name);

    private string? BuiltIn(string name) => name switch
    {
        "CONTEXT_NAME" => ContextName,
        "HOSTNAME" => Environment.MachineName,
        "PID" => Environment.ProcessId.ToString(CultureInfo.InvariantCulture),
        "user.home" => Environment.GetFolderPath(Environment.SpecialFolder.UserProfile),
        "user.dir" => Environment.CurrentDirectory,
        "user.name" => Environment.UserName,
        "java.io.tmpdir" => Path.TrimEndingDirectorySeparator(Path.GetTempPath()),
        "file.separator" => Path.DirectorySeparatorChar.ToString(),
        "path.separator" => Path.PathSeparator.ToString(),
        "line.separator" => Environment.NewLine,
        "file.encoding" => "UTF-8",
        "os.name" => OperatingSystem.IsWindows() ? "Windows" : OperatingSystem.IsMacOS() ? "Mac OS X" : "Linux",
        "os.arch" => RuntimeInformation.OSArchitecture == Architecture.Arm64 ? "aarch64" : "amd64",
        _ => null,
    };
}
