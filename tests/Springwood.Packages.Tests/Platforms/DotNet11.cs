using System.Reflection;

namespace Springwood.Packages.Tests;

/// <summary>An installation of .NET 11 and of no other version, put together from its runtime packages.</summary>
public sealed class DotNet11 : IDisposable
{
    private const string Version = "11.0.0";

    private readonly TempFolder _root = new();

    public DotNet11()
    {
        string packages = typeof(DotNet11).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(metadata => metadata.Key == "NuGetPackageRoot").Value;
        foreach (string framework in (string[])["Microsoft.NETCore.App", "Microsoft.AspNetCore.App"])
        {
            string runtimes = Path.Combine(packages, $"{framework.ToLowerInvariant()}.runtime.linux-x64", Version, "runtimes");
            foreach (string file in Directory.GetFiles(runtimes, "*", SearchOption.AllDirectories))
            {
                string name = Path.GetFileName(file);
                string folder = _root[name == "libhostfxr.so" ? $"host/fxr/{Version}" : $"shared/{framework}/{Version}"];
                File.Copy(file, Path.Combine(Directory.CreateDirectory(folder).FullName, name));
            }
        }

        File.Copy(Path.Combine(PackageFeed.ForTools["DOTNET_ROOT"], "dotnet"), Host);
    }

    /// <summary>Its <c>dotnet</c>.</summary>
    public string Host => _root["dotnet"];

    public void Dispose() => _root.Dispose();
}
