using Microsoft.Extensions.Time.Testing;
using Springwood.Logging.Tests.Configuration;

namespace Springwood.Logging.Tests.Engine;

public sealed class ReloadTests : ConfigFixture
{
    private readonly FakeTimeProvider _time = new();

    public ReloadTests() => Options = new LogEngineOptions { Time = _time, Properties = { ["dir"] = Folder.Root } };

    // As Kubernetes swaps a mounted ConfigMap.
    [Fact]
    public void A_file_that_is_replaced_by_swapping_a_symlink_is_reloaded()
    {
        Folder.Write("v1/logback.xml", Scanned(Out("v1 %m", level: "INFO")));
        Folder.Write("v2/logback.xml", Scanned(Out("v2 %m", level: "TRACE")));
        File.SetLastWriteTimeUtc(Folder["v2/logback.xml"], File.GetLastWriteTimeUtc(Folder["v1/logback.xml"]));
        Directory.CreateSymbolicLink(Folder["data"], "v1");
        File.CreateSymbolicLink(Folder["logback.xml"], "data/logback.xml");
        using var engine = LoadFile(Folder["logback.xml"]);
        var log = engine.CreateLogger("a");
        log.Info("one");

        Directory.Delete(Folder["data"]);
        Directory.CreateSymbolicLink(Folder["data"], "v2");
        _time.Advance(TimeSpan.FromSeconds(30));
        log.Trace("two");

        Assert.Equal(["v1 one", "v2 two"], Folder.Lines("out"));
    }

    [Fact]
    public void An_optional_include_that_appears_is_noticed_and_the_file_is_not_emptied_again()
    {
        string include = """<include optional="true" file="${dir}/more.xml"/>""";
        using var engine = LoadFile(
            Folder.Write("logback.xml", Scanned(include + Out("${mark:-old} %m", "<append>false</append>"))));
        engine.CreateLogger("a").Info("one");

        Folder.Write("more.xml", """<included><property name="mark" value="new"/></included>""");
        _time.Advance(TimeSpan.FromSeconds(30));
        engine.CreateLogger("a").Info("two");

        Assert.Equal(["old one", "new two"], Folder.Lines("out"));
    }

    [Fact]
    public void A_broken_file_keeps_the_old_set_up_says_why_once_and_its_repair_is_loaded()
    {
        using var engine = LoadFile(Folder.Write("logback.xml", Scanned(Out("old %m"))));

        Folder.Write("logback.xml", Scanned(Out("%mgs")));
        _time.Advance(TimeSpan.FromMinutes(5));
        engine.CreateLogger("a").Info("one");
        Folder.Write("logback.xml", Scanned(Out("new %m")));
        _time.Advance(TimeSpan.FromSeconds(30));
        engine.CreateLogger("a").Info("two");

        Assert.Equal(["old one", "new two"], Folder.Lines("out"));
        Assert.Collection(
            engine.Status.Recent, m =>
                Assert.Contains("bad pattern", m.Text), m => Assert.Contains("earlier one stays in use", m.Text));
    }

    [Fact]
    public async Task Reloads_under_load_lose_double_and_reorder_nothing()
    {
        string Config(int n) => FileAppender($"f{n}", more: "<immediateFlush>false</immediateFlush>")
            + $"""<root><appender-ref ref="f{n}"/></root>""";
        var engine = Load(Config(0));
        using var stop = new CancellationTokenSource();
        var writers = Enumerable.Range(0, 4).Select(thread => Task.Factory.StartNew(
            () =>
            {
                int count = 0;
                while (!stop.IsCancellationRequested && count < 300_000)
                {
                    engine.CreateLogger($"t{thread}.{count % 100}").Info($"{thread} {count++}");
                }

                return count;
            },
            TaskCreationOptions.LongRunning)).ToList();

        for (int n = 1; n <= 20; n++)
        {
            Folder.Write("logback.xml", $"<configuration>{Config(n)}</configuration>");
            Assert.True(engine.Reload());
        }

        stop.Cancel();
        int[] counts = await Task.WhenAll(writers);
        engine.Dispose();
        var written = Enumerable.Range(0, 21).SelectMany(n => Folder.Lines($"f{n}")).ToLookup(
            line => line[0] - '0', line => int.Parse(line[2..]));
        Assert.All(
            Enumerable.Range(0, 4), thread => Assert.True(written[thread].SequenceEqual(Enumerable.Range(0, counts[thread]))));
    }

    private static string Scanned(string body) =>
        $"""<configuration scan="true" scanPeriod="30 seconds">{body}</configuration>""";
}
