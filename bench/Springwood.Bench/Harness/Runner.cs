using System.Diagnostics;

namespace Springwood.Bench.Harness;

/// <summary>
/// Runs each contender in a process of its own, in turns, so that a slow minute of the machine's hits all alike.
/// </summary>
internal static class Runner
{
    public const string ChildFlag = "--measure";

    /// <summary>
    /// The figure by which a contender that logs to the console says how many lines the pipe must have carried.
    /// </summary>
    public const string PipedLines = "piped";

    private const string Prefix = "figure ";

    public static Result Run(string suite, Case work, int rounds)
    {
        work.Prepare?.Invoke();
        var samples = work.Contenders.ToDictionary(c => c.Name, _ => new List<Sample>());
        for (int round = 0; round < rounds; round++)
        {
            Array.ForEach(work.Contenders, c => samples[c.Name].Add(MeasureInChild(suite, work.Id, c.Name)));
        }

        return new Result(work, samples.ToDictionary(pair => pair.Key, pair => Median(pair.Value)));
    }

    public static int MeasureHere(Case work, string contender)
    {
        foreach (var (name, value) in work.Contenders.First(c => c.Name == contender).Measure())
        {
            Console.Error.WriteLine($"{Prefix}{name} {value:R}");
        }

        return 0;
    }

    private static Sample MeasureInChild(string suite, string id, string contender)
    {
        var folder = Directory.CreateTempSubdirectory("springwood-bench-");
        try
        {
            using var child = Process.Start(new ProcessStartInfo(Environment.ProcessPath!, [ChildFlag, suite, id, contender])
            {
                WorkingDirectory = folder.FullName,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            var error = child.StandardError.ReadToEndAsync();
            long piped = Lines.Count(child.StandardOutput.BaseStream);
            child.WaitForExit();
            var sample = Parse(error.Result);
            return child.ExitCode == 0 && sample.GetValueOrDefault(PipedLines, piped) == piped
                ? sample
                : throw new InvalidOperationException(
                    $"{suite}/{id} failed for {contender}, having piped {piped} lines:\n{error.Result}");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Sample Parse(string text)
    {
        var sample = new Sample();
        foreach (string[] words in text.Split('\n').Where(l => l.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(l => l.Split(' ')))
        {
            sample[words[1]] = double.Parse(words[2], System.Globalization.CultureInfo.InvariantCulture);
        }

        return sample;
    }

    private static Sample Median(List<Sample> samples)
    {
        var median = new Sample();
        foreach (string name in samples[0].Keys)
        {
            median[name] = samples.Select(sample => sample[name]).Order().ElementAt(samples.Count / 2);
        }

        return median;
    }
}
