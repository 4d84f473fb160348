using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class WeavingBuildTests(PackageFeed feed) : IDisposable
{
    private const string Compiled = "obj/Debug/net10.0/Advised.dll";

    private readonly TempFolder _project = feed.NewProject("Advised", "Springwood.Aspects");

    [Fact]
    public void A_build_with_no_change_does_nothing_and_a_publish_without_one_ships_the_woven_file()
    {
        Dotnet("build");
        var woven = File.GetLastWriteTimeUtc(_project[Compiled]);

        string second = Dotnet("build", "--no-restore", "-v", "n");
        Dotnet("publish", "--no-build", "-c", "Debug", "-o", "out");

        Assert.Equal(woven, File.GetLastWriteTimeUtc(_project[Compiled]));
        Assert.Contains("Skipping target \"SpringwoodWeave\"", second);
        AssertItRuns("out/Advised.dll");
    }

    [Fact]
    public void A_failed_build_step_fails_again_and_leaves_nothing_unwoven()
    {
        string broken = _project.Write("broken.dll", "This is no program.");
        for (int attempt = 0; attempt < 2; attempt++)
        {
            using var build = new ChildProcess(
                _project.Root, ["dotnet", "build", "-nodeReuse:false", $"-p:SpringwoodWeaver={broken}"]);

            Assert.NotEqual(0, build.WaitForExit(600));
            Assert.False(File.Exists(_project[Compiled]));
            Assert.False(File.Exists(_project["bin/Debug/net10.0/Advised.dll"]));
        }

        Dotnet("build", "--no-restore");
        AssertItRuns("bin/Debug/net10.0/Advised.dll");
    }

    [Fact]
    public void A_project_can_be_built_as_a_reference_assembly_alone()
    {
        Dotnet("build", "-p:ProduceOnlyReferenceAssembly=true;ProduceReferenceAssembly=false");

        Assert.True(File.Exists(_project[Compiled]));
    }

    [Fact]
    public void A_signed_release_build_is_the_same_in_any_folder()
    {
        using var other = feed.NewProject("Advised", "Springwood.Aspects");
        using var key = new RSACryptoServiceProvider(2048);
        byte[] blob = key.ExportCspBlob(includePrivateParameters: true);
        blob[5] = 0x24; // A key for signing, not for exchange.
        foreach (var project in (TempFolder[])[_project, other])
        {
            File.WriteAllBytes(project["key.snk"], blob);
            PackageFeed.Dotnet(
                project.Root, "build", "-c", "Release", "-o", "out",
                $"-p:SignAssembly=true;AssemblyOriginatorKeyFile=key.snk;PathMap={project.Root}=/src");
        }

        using var image = new PEReader(File.OpenRead(_project["out/Advised.dll"]));
        var signature = image.PEHeaders.CorHeader.StrongNameSignatureDirectory;
        Assert.True(image.PEHeaders.CorHeader.Flags.HasFlag(CorFlags.StrongNameSigned));
        Assert.Contains(image.GetSectionData(signature.RelativeVirtualAddress).GetContent(0, signature.Size), b => b != 0);
        Assert.NotEmpty(AssemblyName.GetAssemblyName(_project["out/Advised.dll"]).GetPublicKeyToken());
        Assert.Equal(File.ReadAllBytes(other["out/Advised.dll"]), File.ReadAllBytes(_project["out/Advised.dll"]));
        Assert.Equal(File.ReadAllBytes(other["out/Advised.pdb"]), File.ReadAllBytes(_project["out/Advised.pdb"]));
        AssertItRuns("out/Advised.dll");
    }

    [Fact]
    public void Embedded_symbols_keep_lines_local_names_every_source_file_and_SourceLink()
    {
        _project.Write("link.json", """{"documents":{"*":"https://source.invalid/*"}}""");
        Dotnet("build", "-p:DebugType=embedded;EmbedAllSources=true;SourceLink=link.json;EnableSourceLink=false");

        using var image = new PEReader(File.OpenRead(_project[Compiled]));
        using var provider = image.ReadEmbeddedPortablePdbDebugDirectoryData(
            image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb));
        var (code, symbols) = (image.GetMetadataReader(), provider.GetMetadataReader());
        var body = code.MethodDefinitions.Single(
            method => code.GetString(code.GetMethodDefinition(method).Name) == "<Advised>Body");
        var bare = code.TypeDefinitions.Single(type => code.GetString(code.GetTypeDefinition(type).Name) == "IWithoutCode");
        int declaredIn = symbols.GetBlobReader(Records(bare).Single().Value).ReadCompressedInteger();

        Assert.Equal([7, 8, 9, 10], symbols.GetMethodDebugInformation(body).GetSequencePoints().Select(point => point.StartLine));
        Assert.Equal(
            ["word"],
            symbols.GetLocalScopes(body).SelectMany(scope => symbols.GetLocalScope(scope).GetLocalVariables())
                .Select(local => symbols.GetString(symbols.GetLocalVariable(local).Name)));
        Assert.EndsWith(
            "IWithoutCode.cs",
            symbols.GetString(symbols.GetDocument(symbols.Documents.ElementAt(declaredIn - 1)).Name));
        Assert.All(symbols.Documents, document => Assert.Single(Records(document)));
        Assert.Contains(
            Records(EntityHandle.ModuleDefinition),
            record => symbols.GetBlobBytes(record.Value).AsSpan().IndexOf("source.invalid"u8) >= 0);

        IEnumerable<CustomDebugInformation> Records(EntityHandle owner) =>
            symbols.GetCustomDebugInformation(owner).Select(symbols.GetCustomDebugInformation);
    }

    [Fact]
    public void Coverlet_counts_the_lines_of_an_advised_method()
    {
        Dotnet("build", "-o", "out");
        Dotnet("tool", "install", "coverlet.console", "--version", "3.1.2", "--tool-path", "tools");

        using var coverlet = new ChildProcess(
            _project.Root,
            [_project["tools/coverlet"], "out/Advised.dll", "--target", "dotnet", "--targetargs", "out/Advised.dll",
                "--include-test-assembly"],
            PackageFeed.ForTools);

        Assert.Contains("Advice is as expected: True", coverlet.Succeed());
        var methods = JsonNode.Parse(_project.Read("coverage.json"))["Advised.dll"][_project["Edited.cs"]]["Edited"].AsObject();
        Assert.Contains(methods, method => (int?)method.Value["Lines"]["9"] == 1);
    }

    [Fact]
    public void Under_dotnet_watch_no_edit_leaves_code_without_its_advice()
    {
        using var watch = new ChildProcess(_project.Root, ["dotnet", "watch", "run", "--", "loop"], new()
        {
            ["DOTNET_USE_POLLING_FILE_WATCHER"] = "1",
            ["MSBUILDDISABLENODEREUSE"] = "1",
        });
        Await("first plain [(Advised )]");

        Edit("\"first\"", "\"second\"");
        Await("second plain [(Advised )]");
        Edit("public static string Plain() => \"plain\"", "[Traced] public static string Plain() => \"traced\"");
        Await("second traced [(Advised ) (Plain )]");

        Assert.DoesNotContain("[]", watch.Output);
        Assert.DoesNotContain("traced [(Advised )]", watch.Output);

        void Edit(string from, string to) => _project.Write("Edited.cs", _project.Read("Edited.cs").Replace(from, to));

        void Await(string line)
        {
            Eventually.True(() => watch.Output.Contains(line), line, seconds: 240);

            // The watcher may still be loading the project.
            Thread.Sleep(TimeSpan.FromSeconds(3));
        }
    }

    public void Dispose() => _project.Dispose();

    private string Dotnet(params string[] arguments) => PackageFeed.Dotnet(_project.Root, arguments);

    private void AssertItRuns(string program) => Assert.Equal(
        "Advice is as expected: True\nCompiled moved bodies: True\nfirst plain [(Advised )]\n", Dotnet(program));
}
