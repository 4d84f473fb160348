namespace Springwood.Packages.Tests;

/// <summary>Runs the tests that docs/architecture.md lists under "What we assume about .NET" on the next version.</summary>
public sealed class DotNet11AssumptionTests(DotNet11 dotnet) : IClassFixture<DotNet11>
{
    private const string Assumptions = "*.DotNetAssumptionTests.*";

    [Theory]
    [InlineData("Core", Assumptions, "*.HarmlessCallTests.No_way_to_log_uses_up_*", "*.SecretSearchTests.*")]
    [InlineData("Logging", Assumptions)]
    [InlineData("Aspects", Assumptions)]
    [InlineData("Components", Assumptions)]
    [InlineData("Hosting", "*.SecretLifetimeTests.A_host_whose_build_fails_*")]
    [InlineData("AspNetCore", Assumptions)]
    public void What_we_assume_about_dotnet_holds_on_11(string project, params string[] methods)
    {
        // ASP.NET Core's framework has version 11 of the container, the host and the loggers, which then wins over our copies.
        using var folder = new TempFolder();
        string config = folder.Write(
            "eleven.runtimeconfig.json",
            """{ "runtimeOptions": { "framework": { "name": "Microsoft.AspNetCore.App", "version": "11.0.0" } } }""");
        string tests = ChildProcess.CommandOf($"tests/Springwood.{project}.Tests")[^1];
        var filters = methods.SelectMany(name => new[] { "-method", name });

        using var run = new ChildProcess(
            folder.Root, [dotnet.Host, "exec", "--runtimeconfig", config, tests, "-noColor", .. filters]);

        string output = run.Succeed(seconds: 300);
        Assert.Contains(".NET 11.0", output);
        Assert.Matches("Total: [1-9][0-9]*, Errors: 0, Failed: 0, Skipped: 0", output);
    }
}
