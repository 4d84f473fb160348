using System.Text.RegularExpressions;

namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class PublishingTests(PublishingTests.BuiltProject built) : IClassFixture<PublishingTests.BuiltProject>
{
    private const string Both = "logback-spring.xml logback.xml";

    [Theory]
    [InlineData("", Both)]
    [InlineData("""<None Update="logback*.xml" CopyToOutputDirectory="PreserveNewest" />""", Both)]
    [InlineData("""<Content Include="logback*.xml" CopyToPublishDirectory="Always" />""", Both)]
    [InlineData("""<EmbeddedResource Include="logback.xml" />""", "logback-spring.xml")]
    [InlineData("""<None Update="logback-spring.xml" CopyToPublishDirectory="Never" />""", "logback.xml")]
    public void The_configuration_is_published_unless_the_project_says_otherwise_and_that_for_tests_never(
        string item, string expected)
    {
        string folder = Publish(item);

        var published = Directory.GetFiles(folder, "logback*").Select(Path.GetFileName).Order(StringComparer.Ordinal);
        Assert.Equal(expected, string.Join(' ', published));
    }

    [Fact]
    public void A_file_that_the_project_publishes_under_the_usual_name_is_kept()
    {
        string folder = Publish("""<None Update="production.xml" Link="logback.xml" CopyToPublishDirectory="Always" />""");

        Assert.Equal("production.xml", File.ReadAllText(Path.Combine(folder, "logback.xml")));
    }

    [Fact]
    public void Only_a_class_that_is_no_component_is_reported_as_never_instantiated()
    {
        var reported = Regex.Matches(built.Output, @"CA1812: '(\w+)'").Select(match => match.Groups[1].Value).Distinct();

        Assert.Equal(["Forgotten"], reported);
    }

    [Fact]
    public void A_project_can_stay_on_the_first_release_of_EF_Core_10_and_of_the_extensions()
    {
        var versions = Regex.Matches(built.Project.Read("obj/project.assets.json"), @"""Microsoft\.[\w.]+/(10\.[\d.]+)""")
            .Select(match => match.Groups[1].Value).Distinct();

        Assert.Equal(["10.0.0"], versions);
    }

    private string Publish(string item)
    {
        built.Project.Write("Own.targets", $"<Project><ItemGroup>{item}</ItemGroup></Project>");
        string folder = built.Project[$"bin/{Guid.NewGuid():N}"];
        PackageFeed.Dotnet(built.Project.Root, "publish", "--no-restore", "-c", "Debug", "-o", folder);
        return folder;
    }

    /// <summary>A project with every analyzer on, the oldest EF Core, and each of the configuration files.</summary>
    public sealed class BuiltProject : IDisposable
    {
        public BuiltProject(PackageFeed feed)
        {
            Project = feed.NewProject("Published", "Springwood", "Springwood.EntityFrameworkCore");
            foreach (string name in (string[])["logback.xml", "logback-spring.xml", "logback-test.xml", "production.xml"])
            {
                Project.Write(name, name);
            }

            Output = PackageFeed.Dotnet(Project.Root, "build");
        }

        public string Output { get; }

        internal TempFolder Project { get; }

        public void Dispose() => Project.Dispose();
    }
}
