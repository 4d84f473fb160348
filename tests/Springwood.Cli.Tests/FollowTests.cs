using System.IO.Pipes;
using System.Text;

namespace Springwood.Cli.Tests;

public sealed class FollowTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly StringBuilder _messages = new();
    private int _time;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_line_is_given_when_it_is_whole()
    {
        string line = Event("b");
        using var follower = Follow(_folder.Write("app.json", Event("a") + line[..20]));
        Assert.Equal("a", Look(follower));

        File.AppendAllText(_folder["app.json"], line[20..]);

        Assert.Equal("b", Look(follower));
        Assert.Equal("", Look(follower));
    }

    [Theory]
    [InlineData("app.json")]
    [InlineData("")]
    public void A_rolled_file_is_read_to_its_end_and_then_the_new_one(string name)
    {
        string path = _folder.Write("app.json", Event("a"));
        using var follower = Follow(_folder[name]);
        File.AppendAllText(path, Event("b"));
        File.Move(path, _folder["app.1.json"]);
        File.WriteAllText(path, Event("c"));
        Assert.Equal("abc", Look(follower));

        File.WriteAllBytes(_folder["app.1.json.gz"], Tool.Gzip(_folder.Read("app.1.json")));
        File.Delete(_folder["app.1.json"]);
        File.AppendAllText(path, Event("d"));

        Assert.Equal("d", Look(follower));
    }

    [Fact]
    public void A_file_that_came_and_was_compressed_between_two_looks_is_read()
    {
        using var follower = Follow(_folder.Root);
        File.WriteAllBytes(_folder["app.1.gz"], Tool.Gzip(Event("a")));

        Assert.Equal("a", Look(follower));
    }

    [Theory]
    [InlineData("c")]
    [InlineData("cdef")]
    public void A_truncated_file_is_read_from_its_start_and_its_copy_is_not(string after)
    {
        string path = _folder.Write("app.json", Event("a"));
        using var follower = Follow(_folder.Root);
        File.AppendAllText(path, Event("b"));
        File.Copy(path, _folder["app.json.1"]);
        File.SetLastWriteTimeUtc(_folder["app.json.1"], DateTime.UtcNow.AddSeconds(-1));
        File.WriteAllText(path, string.Concat(after.Select(letter => Event($"{letter}"))));

        Assert.Equal("ab" + after, Look(follower));
        Assert.Equal("", Look(follower));
    }

    [Fact]
    public async Task The_tool_prints_a_storys_past_and_then_its_new_events()
    {
        const string Request = ",\"requestId\":\"r\"";
        string path = _folder.Write("app.json", Event("a", Request) + Event("x") + Event("b", Request + ",\"errorId\":\"e\""));
        using var stop = new CancellationTokenSource();
        var run = Start(Stream.Null, stop.Token, "--id", "e", path);
        WaitFor("ab");

        File.AppendAllText(path, Event("x") + Event("c", Request));

        WaitFor("abc");
        await stop.CancelAsync();
        Assert.Equal(0, await run);
    }

    [Fact]
    public async Task A_pipes_events_are_printed_while_it_is_open()
    {
        const string Head = "2026-12-25T11:52:55.976Z ERROR 1 --- [main] a.B : ";
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        var run = Start(new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle), default, "--id", "e", "-");

        writer.Write(Encoding.UTF8.GetBytes($"{Head}a {{runId=j}}\n{Head}x\n{Head}b {{runId=j, errorId=e}}\n"));

        WaitFor("ab");
        writer.Close();
        Assert.Equal(0, await run);
    }

    private Task<int> Start(Stream input, CancellationToken stopping, params string[] arguments)
    {
        var terminal = new Terminal(input, Write, TextWriter.Null) { Stopping = stopping };
        return Task.Factory.StartNew(
            () => CommandLine.Run(["find", "--follow", "--json", .. arguments], terminal),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        void Write(ReadOnlySpan<byte> bytes)
        {
            lock (_messages)
            {
                _messages.Append(new Tool(0, Encoding.UTF8.GetString(bytes), "").Messages);
            }
        }
    }

    private void WaitFor(string messages) => Eventually.True(
        () =>
        {
            lock (_messages)
            {
                return _messages.ToString() == messages;
            }
        },
        messages,
        seconds: 20);

    private LogFollower Follow(string path)
    {
        var follower = new LogFollower(
            [path], TimeZoneInfo.Utc, match => _messages.Append(match.Entry.Message), problem => Assert.Fail(problem.Cause));
        follower.Begin(null, default);
        return follower;
    }

    private string Look(LogFollower follower)
    {
        follower.Look(default);
        string messages = _messages.ToString();
        _messages.Clear();
        return messages;
    }

    private string Event(string message, string more = "") => Tool.Event(++_time, message, more);
}
