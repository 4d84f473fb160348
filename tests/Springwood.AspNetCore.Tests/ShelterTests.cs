using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Springwood.AspNetCore.Tests;

public sealed class ShelterTests
{
    [Theory]
    [InlineData("Production")]
    [InlineData("Development")]
    public async Task The_tour_shows_each_request_with_its_own_context(string environment)
    {
        using var folder = new TempFolder();
        var output = Path.GetRelativePath(Repository.PathOf("tests/Springwood.AspNetCore.Tests"), AppContext.BaseDirectory);
        using var tour = Process.Start(new ProcessStartInfo(
            "dotnet", [Repository.PathOf($"samples/Shelter/{output}/Shelter.dll"), "--tour", "--environment", environment])
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        var (console, errors) = (tour.StandardOutput.ReadToEndAsync(), tour.StandardError.ReadToEndAsync());
        if (!tour.WaitForExit(TimeSpan.FromMinutes(2)))
        {
            tour.Kill();
        }

        Assert.Equal("", await errors);
        Assert.True(tour.ExitCode == 0, await console);
        var lines = folder.Lines("logs/shelter.json").Select(line => JsonNode.Parse(line)).ToList();
        JsonNode Line(string start) =>
            lines.Single(line => ((string)line["message"]).StartsWith(start, StringComparison.Ordinal));

        Assert.Matches(@"Dog 'Hugo' has been pet.*dogId=123", await console);
        Assert.EndsWith($"--id {lines.Last(line => line["errorId"] is not null)["errorId"]}\n", await console);
        Assert.Equal(123, (int)Line("Dog 'Hugo' has been pet")["dogId"]);
        Assert.Equal(456, (int)Line("Food 'Kibble'")["foodId"]);
        Assert.Null(Line("Food 'Kibble'")["dogId"]);
        Assert.Equal(456, (int)Line("Found 1")["favouriteFoodId"]);
        Assert.False(Line("Found 2").AsObject().ContainsKey("favouriteFoodId"));
        Assert.Equal(124, (int)Line("Dog 'Bella' goes home")["dogId"]);
        Assert.Equal(999, (int)Line("There is no such dog")["dogId"]);
        Assert.Equal("FoodCleanUp.ThrowAwayExpired", (string)Line("Threw away 'Tripe'")["jobName"]);
        Assert.Equal("Bob", (string)Line("Thank you")["donor"]);
        Assert.Equal((123, "Dot"), ((int)Line("Welcome, Dot")["motherId"], (string)Line("Welcome, Dot")["puppy"]));
        Assert.Equal((string)Line("Welcome, Pip")["requestId"], (string)Line("A litter of 2")["requestId"]);
        Assert.Null(Line("A litter of 2")["puppy"]);

        // In Development, ASP.NET Core's own page logs the two refused adoptions as errors too.
        var failure = Assert.Single(
            lines, line => (string)line["level"] == "ERROR" && (environment == "Production" || (int?)line["dogId"] != 124));
        Assert.Equal((125, 457), ((int)failure["dogId"], (int)failure["foodId"]));
        Assert.Equal((125, "failed"), ((int)Line("Taking a portion")["dogId"], (string)Line("Taking a portion")["recorded"]));
        Assert.Contains("SqliteException", (string)failure["stack_trace"]);
        Assert.Contains($"\"errorId\":\"{failure["errorId"]}\"", await console);
    }
}
