using System.Text.Json;

namespace Springwood.Hosting.Tests;

public sealed class ProcessStartTests : HostFixture
{
    [Fact]
    public void With_no_file_early_and_late_lines_reach_the_console_in_Spring_Boots_layout()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.Host");

        string[] lines = probe.Succeed().TrimEnd().Split('\n');

        Assert.Equal(["early 1", "early 2", "late {dogId=7}"], lines.Select(line => line.Split(" : ")[1]));
        Assert.Matches(@"^\d{4}-\d\d-\d\dT[\d:.]{12}\S+  INFO \d+ --- \[Springwood.Probe\] \[ +main\] Springwood.Probe.Starts +: ", lines[0]);
        Assert.Equal("", probe.Error);
    }

    [Fact]
    public void Early_lines_and_the_failure_reach_the_file_when_the_host_fails_to_start()
    {
        WriteConfig();
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.FailingService");

        Assert.NotEqual(0, probe.WaitForExit());
        Assert.Equal(
            ["INFO Springwood.Probe.Starts early 1", "WARN Springwood.Probe.Starts early 2"], Folder.Lines("out.log")[..2]);
        Assert.Matches("FATAL .*\n.*no database", Folder.Read("out.log"));
    }

    [Fact]
    public void Early_lines_reach_standard_error_when_no_host_is_ever_built()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.FailBeforeBuild");

        Assert.NotEqual(0, probe.WaitForExit());
        Assert.Matches("INFO .* early 1\n.* WARN .* early 2\n", probe.Error);
    }

    [Fact]
    public void Held_events_are_bounded_and_chatter_does_not_crowd_out_an_error()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.Flood");

        probe.Succeed();

        Assert.Equal(1000, probe.Error.Split('\n').Count(line => line.Contains("chatter")));
        Assert.Contains("what matters", probe.Error);
        Assert.Contains("4000 events were dropped", probe.Error);
    }

    [Fact]
    public void A_static_logger_follows_the_newest_live_engine()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.TwoEngines");

        probe.Succeed();

        Assert.Equal(["one", "three"], Folder.Lines("old.log"));
        Assert.Equal(["two"], Folder.Lines("new.log"));
        Assert.EndsWith("early : four\n", probe.Error);
    }

    [Fact]
    public void A_console_provider_that_the_user_configured_stays_and_nothing_is_doubled()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Starts.OwnConsole");

        var state = JsonElement.Parse(probe.Succeed()).GetProperty("State");

        Assert.Equal(7, state.GetProperty("dogId").GetInt32());
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("1", false)]
    public void A_terminal_gets_colour_unless_NO_COLOR_is_set(string noColor, bool hasColor)
    {
        // script runs the command on a pseudo-terminal.
        string command = string.Join(' ', ChildProcess.CommandOf("tests/Springwood.Probe").Select(part => $"'{part}'"))
            + " Starts.Host";
        using var probe = new ChildProcess(
            Folder.Root, ["script", "-qec", command, "/dev/null"], new() { ["NO_COLOR"] = noColor, ["TERM"] = "xterm" });

        string output = probe.Succeed();

        Assert.Contains("late", output);
        Assert.Equal(hasColor, output.Contains("\e[32m INFO", StringComparison.Ordinal));
    }
}
