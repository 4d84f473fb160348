namespace Springwood.Conda;

/// <summary>The tests that otherwise run on Debian's RabbitMQ 3, on version 4 with quorum queues by default.</summary>
public sealed class RabbitSuiteTests
{
    [Theory]
    [InlineData("Springwood.Network.Tests")]
    [InlineData("Springwood.Cluster.Tests")]
    public void The_tests_of_the_appender_and_of_messaging_pass(string project)
    {
        using var tests = new ChildProcess(
            AppContext.BaseDirectory,
            [.. ChildProcess.CommandOf($"tests/{project}"), "-noLogo", "-noColor", "-class", $"{project}.RabbitTests"],
            new() { [RabbitMq.QuorumVariable] = CondaEnvironment.Path });

        tests.Succeed(600);

        Assert.Matches(@"Total: [1-9]\d*, Errors: 0, Failed: 0, Skipped: 0", tests.Output);
    }
}
