namespace Springwood.Hosting.Tests;

// With a file that holds its events back.
public sealed class ProcessEndTests : HostFixture
{
    public ProcessEndTests() => Folder.Write("logback.xml", """
        <configuration>
          <appender name="FILE" class="ch.qos.logback.core.FileAppender">
            <file>out.log</file>
            <append>false</append>
            <immediateFlush>false</immediateFlush>
            <encoder><pattern>%m%context%n</pattern></encoder>
          </appender>
          <root level="INFO"><appender-ref ref="FILE"/></root>
        </configuration>
        """);

    [Theory]
    [InlineData("Return", 0)]
    [InlineData("Exit", 3)]
    public void All_is_written_when_the_program_ends_without_disposing(string ending, int code)
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Endings." + ending);

        Assert.Equal(code, probe.WaitForExit());
        AssertAllLines();
    }

    [Theory]
    [InlineData("Wait", "TERM", 143)]
    [InlineData("Wait", "INT", 130)]
    [InlineData("Wait", "HUP", 129)]
    [InlineData("RunHost", "TERM", 0)]
    [InlineData("RunHost", "INT", 0)]
    [InlineData("RunHost", "QUIT", 0)]
    [InlineData("RunHost", "HUP", 129)]
    public void All_is_written_on_a_signal_which_still_ends_the_program(string ending, string signal, int code)
    {
        // A test run in the background or under nohup ignores some signals, and so would its children.
        using var probe = new ChildProcess(
            Folder.Root, ["env", "--default-signal", .. ChildProcess.CommandOf("tests/Springwood.Probe"), "Endings." + ending]);
        probe.WaitForOutput("ready");

        probe.Signal(signal);

        Assert.Equal(code, probe.WaitForExit());
        AssertAllLines();
    }

    [Theory]
    [InlineData("Throw")]
    [InlineData("ThrowOnAnotherThread")]
    [InlineData("ThrowAfterDisposing")]
    public void An_unhandled_exception_is_written_too_with_its_context(string ending)
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Endings." + ending);

        Assert.NotEqual(0, probe.WaitForExit());
        AssertAllLines();
        Assert.Equal(
            ["The process is ending with an unhandled exception {dogId=7}", "System.InvalidOperationException: the last straw"],
            Folder.Lines("out.log")[1000..1002]);
    }

    [Fact]
    public void A_switch_keeps_the_context_off_exceptions()
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Endings.ThrowWithoutRecording");

        Assert.NotEqual(0, probe.WaitForExit());
        Assert.Equal(
            ["The process is ending with an unhandled exception", "System.InvalidOperationException: the last straw"],
            Folder.Lines("out.log")[1000..1002]);
    }

    private void AssertAllLines() => Assert.Equal(
        Enumerable.Range(0, 1000).Select(i => $"line {i}"),
        Folder.Lines("out.log").Where(line => line.StartsWith("line", StringComparison.Ordinal)));
}
