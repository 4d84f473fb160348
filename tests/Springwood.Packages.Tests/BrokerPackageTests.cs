namespace Springwood.Packages.Tests;

[Collection(nameof(PackageFeed))]
public sealed class BrokerPackageTests(PackageFeed feed)
{
    [Fact]
    public void A_third_partys_broker_gets_context_retries_and_dead_letters()
    {
        using var project = feed.NewProject("Broker", "Springwood");
        PackageFeed.Dotnet(project.Root, "build", "-o", "out");

        using var service = new ChildProcess(project.Root, ["dotnet", project["out/Broker.dll"]]);
        string[] lines = service.Succeed().Split('\n', StringSplitOptions.TrimEntries);

        Assert.Equal(
            [
                "Attempt 1 of flaky for r-1",
                "Attempt 2 of flaky for r-1",
                "Attempt 1 of poison for r-1",
                "Attempt 2 of poison for r-1",
                "Attempt 3 of poison for r-1",
                "Dead: poison after 3, System.InvalidOperationException: No poison",
            ],
            lines.Where(line => line.Split(' ')[0] is "Attempt" or "Dead:"));
    }
}
