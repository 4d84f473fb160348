using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class PackageTests(PackageFeed feed)
{
    [Fact]
    public void Every_library_is_packed_at_one_version_with_symbols_and_xml_docs()
    {
        string[] libraries = [.. Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName)
            .Except(["Springwood.Generators", "Springwood.CodeFixes", "Springwood.Weaver", "Springwood.Cli"])];

        Assert.Contains("Springwood.Core", libraries);
        Assert.All(Directory.GetFiles(feed.Root), file => Assert.Contains(feed.Version, file));
        Assert.All(libraries, id =>
        {
            Assert.Contains($"lib/net10.0/{id}.xml", EntriesOf($"{id}.{feed.Version}.nupkg"));
            Assert.Contains($"lib/net10.0/{id}.pdb", EntriesOf($"{id}.{feed.Version}.snupkg"));
        });
        Assert.Contains("analyzers/dotnet/cs/Springwood.CodeFixes.dll", EntriesOf($"Springwood.Core.{feed.Version}.nupkg"));
    }

    [Fact]
    public void A_new_project_runs_with_one_package()
    {
        using var project = feed.NewProject("Consumer", "Springwood.AspNetCore");

        string build = PackageFeed.Dotnet(project.Root, "build", "-o", "out");

        Assert.Contains(" 0 Warning(s)", build);
        AssertItLogs(project, "dotnet", project["out/Consumer.dll"]);
    }

    [Fact]
    public void It_publishes_with_Native_AOT_with_no_warning_and_loads_the_same_file()
    {
        using var project = feed.NewProject("Consumer", "Springwood.AspNetCore");

        string publish = PackageFeed.Dotnet(
            project.Root, "publish", "-o", "out", "-p:PublishAot=true", "-p:TrimmerSingleWarn=false");

        Assert.DoesNotContain("warning", publish, StringComparison.OrdinalIgnoreCase);
        Assert.False(File.Exists(project["out/Consumer.dll"]));
        AssertItLogs(project, project["out/Consumer"]);
    }

    [Fact]
    public void The_tool_installs_and_checks_a_file()
    {
        using var project = feed.NewProject("Advised");
        PackageFeed.Dotnet(project.Root, "tool", "install", "Springwood.Cli", "--version", feed.Version, "--tool-path", "tools");

        using var check = new ChildProcess(
            project.Root, [project["tools/springwood"], "check", Repository.PathOf("samples/Shelter/logback-spring.xml")],
            PackageFeed.ForTools);

        Assert.Contains("shelter.json", check.Succeed());
    }

    private static void AssertItLogs(TempFolder project, params string[] command)
    {
        using var service = new ChildProcess(project.Root, command);
        string output = service.Succeed();

        Assert.Equal("", service.Error);
        Assert.Contains("Advice is as expected: True", output);
        Assert.Contains("Consumer pages vets: Before the host", output);
        Assert.Contains("Refused: walk.Steps[0].Metres", output);
        Assert.Matches(@"Sale committed\s+Refund refused", output);
        Assert.Contains("Confirmed BookedForWeek { Dog = Hugo, Week = 12 }", output);
        Assert.Contains("Entering PayAsync(card=Card { Holder = Ann, Number = *** }, pin=***)", output);
        Assert.Contains("Paid with Card { Holder = Ann, Number = *** } and ***", output);
        Assert.Contains("INFO  Consumer.DogService Before the host []", output);
        Assert.Contains("""INFO  Consumer.DogService Pet {"Name":"Hugo","Age":3} 2 times [requestId=r-1, dogId=123]""", output);
        Assert.Contains("INFO  Consumer.Keeper Adopted by Ann [requestId=r-1, dogId=124]", output);
        Assert.Contains("INFO  Consumer.Announcer Open: steel, steel+clay, gate 7 on Friday, 3 Dog []", output);
        Assert.Contains("Corners: inherited steel, explicit steel, backing steel, opened True on Monday", output);
        Assert.Matches(@"Consumer.Kennel Bella has moved in \[runId=\w{16}\]\s+INFO  Consumer.Kennel Closed", output);
        var events = project.Lines("logs/app.json").Select(line => JsonNode.Parse(line)).ToList();
        var pet = events.Single(e => e["times"] is not null);
        Assert.Equal((123, 2, 3), ((int)pet["dogId"], (int)pet["times"], (int)pet["dog"]["Age"]));
        var failure = events.Single(e => (string)e["level"] == "ERROR");
        Assert.Equal((125, "bowl"), ((int)failure["dogId"], (string)failure["step"]));
        Assert.Contains($"\"status\":500,\"errorId\":\"{failure["errorId"]}\"", output);
    }

    private List<string> EntriesOf(string package)
    {
        using var archive = ZipFile.OpenRead(Path.Combine(feed.Root, package));
        return [.. archive.Entries.Select(entry => entry.FullName)];
    }
}
