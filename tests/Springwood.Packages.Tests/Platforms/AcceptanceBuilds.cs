namespace Springwood.Packages.Tests;

/// <summary>Publishes tests/Acceptance against the packed packages, into a folder outside the checkout.</summary>
public sealed class AcceptanceBuilds(PackageFeed feed) : IDisposable
{
    private readonly TempFolder _folder = new();

    /// <summary>The assembly of the plain build.</summary>
    public string Portable => field ??= Publish("portable");

    /// <summary>Returns the assembly's path.</summary>
    public string Publish(string name, params string[] options)
    {
        PackageFeed.Dotnet(
            Repository.PathOf("tests/Acceptance"),
            [
                "publish", "-o", _folder[name], "--artifacts-path", _folder[$"{name}-build"],
                $"-p:Feed={feed.Root}", $"-p:SpringwoodVersion={feed.Version}", .. options,
            ]);
        return _folder[$"{name}/Acceptance.dll"];
    }

    public void Dispose() => _folder.Dispose();
}
