using System.IO.Compression;
using System.Reflection.PortableExecutable;

namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class ImageTests(PackageFeed feed)
{
    [Theory]
    [InlineData("Springwood.Core")]
    [InlineData("Springwood.Logging")]
    [InlineData("Springwood.AspNetCore")]
    public void A_package_has_a_portable_assembly_and_a_compiled_one_for_each_runtime(string name)
    {
        using var package = ZipFile.OpenRead(Path.Combine(feed.Root, $"{name}.{feed.Version}.nupkg"));

        Assert.False(IsCompiled(package.GetEntry($"lib/net10.0/{name}.dll")));
        Assert.All(
            PackageFeed.Runtimes, each => Assert.True(IsCompiled(package.GetEntry($"runtimes/{each}/lib/net10.0/{name}.dll"))));
    }

    private static bool IsCompiled(ZipArchiveEntry entry)
    {
        using var bytes = new MemoryStream();
        using (var stream = entry.Open())
        {
            stream.CopyTo(bytes);
        }

        bytes.Position = 0;
        using var image = new PEReader(bytes);
        return image.PEHeaders.CorHeader.ManagedNativeHeaderDirectory.Size > 0;
    }
}
