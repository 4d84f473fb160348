using System.IO.Compression;

namespace Acceptance;

/// <summary>Files keep each line once, through rollovers, a second process and a reload.</summary>
internal static class FileChecks
{
    private const int Count = 10_000;
    private const string Plain = "<file>logs/app.log</file><pattern>%msg%n</pattern>";
    private const string Rolling = Plain + "<maxFileSize>100KB</maxFileSize><compress>true</compress>";

    public static Task RollAsync()
    {
        Logback.Write("RollingFile", Rolling);
        using (var engine = Logback.Load())
        {
            Write(engine, "one");
        }

        Expect.Equal(true, Directory.GetFiles("logs", "*.gz").Length > 1, "that there are archives");
        Expect.Lines(["app.log"], Directory.GetFiles("logs").Select(Path.GetFileName).Where(name => !name.EndsWith(".gz")));
        Expect.Lines(LinesOf("one"), ReadAll());
        return Task.CompletedTask;
    }

    public static Task ShareAsync() => WriteFromTwoProcessesAsync("File", Plain);

    public static Task SharePrudentlyAsync() => WriteFromTwoProcessesAsync("File", Plain + "<prudent>true</prudent>");

    public static Task ShareAndRollAsync() => WriteFromTwoProcessesAsync("RollingFile", Rolling);

    public static Task ReloadAsync()
    {
        Logback.Write("File", Plain);
        using (var engine = Logback.Load())
        {
            var log = engine.CreateLogger("Reload");
            log.Debug("hidden");
            log.Info("before");
            Logback.Write("File", Plain.Replace("%msg", "%level %msg"), level: "DEBUG");
            Expect.Equal(true, engine.Reload(), "the result of the reload");
            log.Debug("after");
        }

        Expect.Lines(["before", "DEBUG after"], File.ReadAllLines("logs/app.log"));
        return Task.CompletedTask;
    }

    public static void WriteWhenTold(string name)
    {
        using var engine = Logback.Load();
        Console.WriteLine("ready");
        Console.In.ReadToEnd();
        Write(engine, name);
    }

    private static async Task WriteFromTwoProcessesAsync(string type, string settings)
    {
        Logback.Write(type, settings);
        using Child one = new("--write", "one"), two = new("--write", "two");
        await one.ReadLineAsync();
        await two.ReadLineAsync();
        one.CloseInput();
        two.CloseInput();
        await Task.WhenAll(one.SucceedAsync(), two.SucceedAsync());

        Expect.Lines([.. LinesOf("one"), .. LinesOf("two")], ReadAll());
    }

    private static void Write(LogEngine engine, string name)
    {
        var log = engine.CreateLogger("Files");
        foreach (string line in LinesOf(name))
        {
            log.Info($"{line}");
        }
    }

    private static IEnumerable<string> LinesOf(string name) =>
        Enumerable.Range(0, Count).Select(number => $"{name} {number:D6} ".PadRight(80, '.'));

    private static List<string> ReadAll() => [.. Directory.GetFiles("logs").SelectMany(Read).Order(StringComparer.Ordinal)];

    private static IEnumerable<string> Read(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new StreamReader(path.EndsWith(".gz") ? new GZipStream(file, CompressionMode.Decompress) : file);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }
}
