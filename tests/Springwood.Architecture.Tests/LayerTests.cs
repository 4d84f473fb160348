namespace Springwood.Architecture.Tests;

public sealed class LayerTests
{
    public static TheoryData<string> Packages => [.. SourceProject.Names];

    [Theory]
    [MemberData(nameof(Packages))]
    public void A_folder_refers_only_to_those_below_it(string package)
    {
        var violations = LayerOrder.Of(package).FindViolations(SourceProject.Compile(package)).ToList();

        Assert.True(violations.Count == 0, string.Join('\n', violations));
    }

    [Theory]
    [MemberData(nameof(Packages))]
    public void The_guides_map_has_each_of_its_folders(string package)
    {
        string row = File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .Single(line => line.StartsWith($"| `{package}` |", StringComparison.Ordinal));

        Assert.All(LayerOrder.Of(package).MainFolders, folder => Assert.Contains($"`{folder}`", row));
    }

    [Theory]
    [InlineData("class Low { High high; }", "class High;")]
    [InlineData("class Low { int Size => High.Size; }", "class High { public const int Size = 1; }")]
    [InlineData("class Low { int Size => 1.Twice(); }", "static class High { public static int Twice(this int n) => 2 * n; }")]
    [InlineData("partial class Both;", "partial class Both;")]
    public void A_reference_to_a_higher_folder_is_found(string low, string high)
    {
        var package = SourceProject.Compile("Sample", [("Low/A.cs", low), ("High/B.cs", high)], []);

        Assert.Equal(["Low/A.cs refers to High/B.cs"], new LayerOrder(["Low", "High"]).FindViolations(package));
    }

    [Fact]
    public void A_folder_that_is_not_listed_is_found()
    {
        var package = SourceProject.Compile("Sample", [("Low/A.cs", "class A;"), ("New/B.cs", "class B;")], []);

        Assert.Equal(["New/B.cs is in no listed folder"], new LayerOrder(["Low"]).FindViolations(package));
    }
}
