using System.Runtime.InteropServices;

namespace Springwood.Packages.Tests;

[CollectionDefinition(nameof(PackageFeed))]
public sealed class SharedFeed : ICollectionFixture<PackageFeed>;

/// <summary>The output of <c>dotnet pack</c>, under a version that no package cache has seen.</summary>
public sealed class PackageFeed : IDisposable
{
    private readonly TempFolder _folder = new();

    public PackageFeed() => Dotnet(
        Repository.Root, "pack", "-c", "Release", "-o", Root, "--artifacts-path", _folder["build"], $"-p:Version={Version}",
        $"-p:ImageRuntimes={string.Join('+', Runtimes)}");

    /// <summary>Those for which the packages have compiled images: this machine's, and the one that runs under Wine.</summary>
    public static string[] Runtimes { get; } = [.. new[] { RuntimeInformation.RuntimeIdentifier, "win-x64" }.Distinct()];

    public string Version { get; } =
        $"{typeof(PackageFeed).Assembly.GetName().Version.ToString(3)}-test.{DateTime.UtcNow.Ticks}";

    /// <summary>The environment in which an installed tool finds this runtime.</summary>
    public static Dictionary<string, string> ForTools => new()
    {
        ["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location), "../../..")),
        ["DOTNET_ROLL_FORWARD"] = "Major",
    };

    public string Root => _folder["feed"];

    /// <summary>Runs the SDK, and leaves no build server behind.</summary>
    public static string Dotnet(string folder, params string[] arguments)
    {
        using var process = new ChildProcess(folder, ["dotnet", .. arguments], new()
        {
            ["MSBUILDDISABLENODEREUSE"] = "1",
            ["DOTNET_CLI_UI_LANGUAGE"] = "en",
        });
        return process.Succeed(seconds: 900);
    }

    /// <summary>Copies a project of this test's out of the checkout, and adds packages as a user would.</summary>
    internal TempFolder NewProject(string name, params string[] packages)
    {
        var project = new TempFolder();
        foreach (string file in Directory.GetFiles(Repository.PathOf($"tests/Springwood.Packages.Tests/{name}")))
        {
            // The project file has another ending here, so that tools do not take it for one of the solution's.
            File.Copy(file, project[Path.GetFileName(file).Replace(".csproj.xml", ".csproj", StringComparison.Ordinal)]);
        }

        foreach (string shared in (string[])["EveryShape.cs", "Steps.cs"])
        {
            project.Write(
                shared,
                "#nullable disable\n" + File.ReadAllText(Repository.PathOf($"tests/Springwood.Aspects.Tests/Weaving/{shared}")));
        }

        project.Write(
            "nuget.config",
            $"""<configuration><packageSources><add key="feed" value="{Root}" /></packageSources></configuration>""");
        foreach (string package in packages)
        {
            Dotnet(project.Root, "add", "package", package, "--version", Version, "--no-restore");
        }

        return project;
    }

    public void Dispose()
    {
        string cache = Dotnet(_folder.Root, "nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        foreach (string installed in Directory.GetDirectories(cache, "springwood*")
            .SelectMany(id => Directory.GetDirectories(id, Version)))
        {
            Directory.Delete(installed, recursive: true);
        }

        _folder.Dispose();
    }
}
