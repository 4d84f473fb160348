using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Xml.Linq;

namespace Springwood.Packages.Tests;

/// <summary>A friend is a package to which another shows its internals.</summary>
[Collection(nameof(PackageFeed))]
public sealed class FriendTests(PackageFeed feed)
{
    private readonly Dictionary<string, Library> _libraries = Directory.GetFiles(feed.Root, "*.nupkg")
        .Select(Read).Where(library => library is not null).ToDictionary(library => library.Id);

    [Fact]
    public void A_friend_can_be_restored_only_with_the_version_whose_internals_it_was_built_against()
    {
        var grants = _libraries.Values
            .SelectMany(owner => owner.Friends.Where(_libraries.ContainsKey).Select(friend => (Owner: owner.Id, Friend: friend)))
            .ToList();

        Assert.Contains(("Springwood.Core", "Springwood.Logging"), grants);
        Assert.All(grants, grant => Assert.Contains(grant.Owner, PinnedBy(grant.Friend)));
    }

    [Theory]
    [InlineData("Springwood.EntityFrameworkCore")]
    [InlineData("Springwood.Caching")]
    [InlineData("Springwood.Resilience")]
    [InlineData("Springwood.Grpc")]
    [InlineData("Springwood.Kafka")]
    [InlineData("Springwood.OpenTelemetry")]
    [InlineData("Springwood.Quartz")]
    [InlineData("Springwood.RabbitMQ")]
    [InlineData("Springwood.Serilog")]
    [InlineData("Springwood.Mail")]
    public void A_package_for_an_outside_system_is_nobodys_friend(string id)
    {
        Assert.Contains(id, _libraries.Keys);
        Assert.Empty(_libraries.Values.Where(owner => owner.Friends.Contains(id)).Select(owner => owner.Id));
    }

    private static Library Read(string path)
    {
        using var package = ZipFile.OpenRead(path);
        using var manifest = package.Entries.Single(entry => entry.Name.EndsWith(".nuspec", StringComparison.Ordinal)).Open();
        var elements = XDocument.Load(manifest).Descendants().ToLookup(element => element.Name.LocalName);
        string id = elements["id"].Single().Value;
        if (package.GetEntry($"lib/net10.0/{id}.dll") is not { } assembly)
        {
            return null;
        }

        var dependencies = elements["dependency"]
            .ToDictionary(element => element.Attribute("id").Value, element => element.Attribute("version").Value);
        return new(id, dependencies, FriendsOf(assembly));
    }

    private static List<string> FriendsOf(ZipArchiveEntry assembly)
    {
        var bytes = new MemoryStream();
        using (var entry = assembly.Open())
        {
            entry.CopyTo(bytes);
        }

        bytes.Position = 0;
        using var image = new PEReader(bytes);
        var metadata = image.GetMetadataReader();
        List<string> friends = [];
        foreach (var attribute in metadata.GetAssemblyDefinition().GetCustomAttributes().Select(metadata.GetCustomAttribute))
        {
            if (attribute.Constructor.Kind == HandleKind.MemberReference && NameOf(attribute) == "InternalsVisibleToAttribute")
            {
                var arguments = metadata.GetBlobReader(attribute.Value);
                arguments.ReadUInt16();
                friends.Add(arguments.ReadSerializedString().Split(',')[0]);
            }
        }

        return friends;

        string NameOf(CustomAttribute attribute)
        {
            var type = metadata.GetMemberReference((MemberReferenceHandle)attribute.Constructor).Parent;
            return metadata.GetString(metadata.GetTypeReference((TypeReferenceHandle)type).Name);
        }
    }

    /// <summary>The packages that a chain of exact dependencies leads to.</summary>
    private IEnumerable<string> PinnedBy(string id) => _libraries[id].Dependencies
        .Where(dependency => dependency.Value == $"[{feed.Version}]")
        .SelectMany(dependency => PinnedBy(dependency.Key).Prepend(dependency.Key));

    private sealed record Library(string Id, Dictionary<string, string> Dependencies, List<string> Friends);
}
