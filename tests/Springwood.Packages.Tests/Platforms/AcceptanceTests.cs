namespace Springwood.Packages.Tests;

/// <summary>Runs tests/Acceptance on each platform that Linux can stand in for.</summary>
[Collection(nameof(PackageFeed))]
public sealed class AcceptanceTests(AcceptanceBuilds builds, DotNet11 dotnet11)
    : IClassFixture<AcceptanceBuilds>, IClassFixture<DotNet11>, IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void It_passes_on_Linux() => Assert.Contains("ok service", Pass(["dotnet", builds.Portable]));

    [Fact]
    public void It_passes_where_a_record_lock_waits_for_an_flock_as_on_macOS() =>
        Assert.Contains("ok shared-rolling", Pass(["dotnet", builds.Portable], Preloading("macos-locks")));

    [Fact]
    public void Its_files_take_no_lock_that_makes_writes_fail_on_SMB() => Assert.Contains(
        "ok prudent", Pass(["dotnet", builds.Portable, "rolling", "prudent", "reload", "spool"], Preloading("smb-locks")));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_passes_on_dotnet_11_with_and_without_runtime_async(bool runtimeAsync)
    {
        string program = runtimeAsync ? builds.Publish("async", "-p:RuntimeAsync=true") : builds.Portable;

        string output = Pass([dotnet11.Host, program], new() { ["DOTNET_ROLL_FORWARD"] = "Major" });

        Assert.StartsWith(".NET 11.", output);
        Assert.Contains($"Runtime async: {runtimeAsync}", output);
    }

    [Fact]
    public void It_passes_under_Wine_whose_console_gets_any_letter_and_no_colour_codes()
    {
        // Under Wine 8 the runtime crashes as it frees dynamic methods, in any program. Reflection makes those if it may.
        string assembly = builds.Publish("windows", "-r", "win-x64", "--self-contained", "-p:DynamicCodeSupport=false");
        string program = Path.ChangeExtension(assembly, "exe");
        using var wine = new Wine();

        Assert.Contains("on Microsoft Windows 10", Pass(["wine", program], wine.Environment));

        using var terminal = new ChildProcess(
            _folder.Root, ["script", "-qec", $"stty cols 400 rows 50; wine '{program}' --print", "/dev/null"], wine.Environment);
        string screen = terminal.Succeed();
        Assert.Contains("Zoë 日本語", screen);
        Assert.Contains("+08:00 INFO", screen);
    }

    public void Dispose() => _folder.Dispose();

    private string Pass(string[] command, Dictionary<string, string> environment = null)
    {
        using var program = new ChildProcess(_folder.Root, command, environment);
        string output = program.Succeed(seconds: 600);
        Assert.Contains("All passed", output);
        Assert.Equal("", program.Error);
        return output;
    }

    private Dictionary<string, string> Preloading(string name)
    {
        string source = Repository.PathOf($"tests/Springwood.Packages.Tests/Platforms/{name}.c");
        using var compiler = new ChildProcess(_folder.Root, ["gcc", "-shared", "-fPIC", "-o", "rule.so", source]);
        compiler.Succeed();
        return new() { ["LD_PRELOAD"] = _folder["rule.so"] };
    }
}
