using System.Diagnostics;

namespace Springwood.Bench.Searching;

/// <summary>
/// <c>springwood find --id</c> beside ripgrep, each as a whole process over a file that the system has cached. Ripgrep prints the
/// one line that has the errorId, and the tool the whole story.
/// </summary>
internal static class SearchCases
{
    private const long Megabyte = 1_000_000;
    private const int Runs = 3;
    private const string Memory = "MB";

    private static string Tool => Path.Combine(
        Machine.Repository,
        "src/Springwood.Cli/bin/Release/net10.0",
        OperatingSystem.IsWindows() ? "Springwood.Cli.exe" : "Springwood.Cli");

    public static Case[] All() =>
    [
        CaseOf("plain", "500 MB", "app.json", 500 * Megabyte, "-F"),
        CaseOf("gzip", "500 MB in gzip", "app.json.gz", 500 * Megabyte, "-zF"),
        CaseOf("large", "5 GB", "app.json", 5000 * Megabyte, "-F"),
    ];

    private static Case CaseOf(string id, string title, string file, long bytes, string flags) => new(
        id,
        [
            .. SampleLog.Failures.Select(failure => new Row($"{title}, an errorId {failure.Place}, ms", failure.ErrorId)),
            new Row($"{title}, peak memory with mapped files, MB", Memory),
        ],
        [
            new("ripgrep", () => Measure(file, bytes, 1, "rg", flags)),
            new(Contender.Ours, () => Measure(file, bytes, SampleLog.StoryEvents, Tool, "find", "--json", "--id")),
        ]);

    private static Sample Measure(string file, long bytes, int lines, string program, params string[] arguments)
    {
        SampleLog.Write(file, bytes);
        using (var written = new FileStream(file, FileMode.Open))
        {
            // The system would otherwise write it out during the runs.
            written.Flush(flushToDisk: true);
        }

        var sample = new Sample();
        foreach (var (_, _, errorId) in SampleLog.Failures)
        {
            var start = new ProcessStartInfo(program, [.. arguments, errorId, file]) { RedirectStandardOutput = true };
            sample[errorId] = Enumerable.Range(0, Runs).Select(_ => Time(start, lines)).Order().ElementAt(Runs / 2);
            sample[Memory] = Math.Max(sample.GetValueOrDefault(Memory), PeakMegabytes(start));
        }

        return sample;
    }

    private static double Time(ProcessStartInfo start, int lines)
    {
        long begun = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        long printed = Lines.Count(process.StandardOutput.BaseStream);
        process.WaitForExit();
        return printed == lines && process.ExitCode == 0
            ? Stopwatch.GetElapsedTime(begun).TotalMilliseconds
            : throw new InvalidOperationException($"{start.FileName} printed {printed} lines, not {lines}.");
    }

    // In a run of its own, since looking takes time. The few lines that are printed fit in the pipe.
    private static double PeakMegabytes(ProcessStartInfo start)
    {
        using var process = Process.Start(start)!;
        long peak = 0;
        try
        {
            while (!process.WaitForExit(milliseconds: 2))
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
        }
        catch (InvalidOperationException)
        {
            // It has ended between the wait and the look.
        }

        return (double)peak / Megabyte;
    }
}
