namespace Springwood.Cli.Logs;

/// <summary>Searches a command's logs on all cores, and tells what could not be read.</summary>
internal sealed class LogSearch(LogInputs inputs, Terminal terminal)
{
    private const int MostThreads = 8;

    private readonly List<string> _notes = [];
    private long _events;
    private long _unparsed;

    public SearchProgress Progress { get; } = new();

    /// <summary>Whether some file could not be read to its end.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>How much was searched. A line that was ruled out by its bytes alone is not known to be an event.</summary>
    public string Extent => _unparsed == 0 ? Counts.Of(_events, "event") : Counts.Of(_events + _unparsed, "line");

    /// <param name="goal">What is wanted.</param>
    /// <param name="readsAgain">Whether it may take several passes, so that a pipe has to be copied first.</param>
    /// <param name="receive">Called by several threads at once.</param>
    public void Run(SearchGoal goal, bool readsAgain, Action<FileMatch> receive)
    {
        using var snapshot = FileSnapshot.Take(() => inputs.Paths, terminal.Stopping);
        foreach (var (name, pipe) in inputs.Pipes)
        {
            if (readsAgain)
            {
                snapshot.Add(TemporaryFiles.CopyOf(name, pipe));
            }
            else
            {
                snapshot.Texts.Add(LogText.OfPipe(name, pipe));
            }
        }

        snapshot.Unmatched.ForEach(wildcard => Complain(new FileProblem(wildcard, FileProblem.Missing)));
        snapshot.Problems.ForEach(Complain);
        var search = new FileSearch(snapshot.Texts, goal, terminal.Zone, Progress)
        {
            Threads = Math.Min(Environment.ProcessorCount, MostThreads),
        };
        using (terminal.IsErrorScreen ? new ProgressLine(Progress, terminal.Error) : null)
        {
            search.Run(receive, terminal.Stopping);
        }

        Sum(search.Logs);
    }

    public void Complain(FileProblem problem)
    {
        HasFailed |= problem.IsFailure;
        string hint = problem.Cause == FileProblem.Missing ? " A condition is written KEY=VALUE." : "";
        terminal.Complain($"{problem.Path}: {problem.Cause}{hint}");
    }

    /// <summary>Says what the user should know besides the results.</summary>
    public void Report()
    {
        _notes.ForEach(terminal.Complain);
        foreach (string gap in Progress.Gaps)
        {
            terminal.Complain(gap);
        }
    }

    private void Sum(List<LogParts> logs)
    {
        long broken = 0;
        string? first = null;
        for (int i = logs.Count - 1; i >= 0; i--)
        {
            var counts = logs[i].Total();
            string name = logs[i].Text.Name;
            _events += counts.Events;
            _unparsed += counts.Unparsed;
            broken += counts.Broken;
            if (logs[i].Problem is { } problem)
            {
                Complain(problem);
            }
            else if (counts.IsUnfinished)
            {
                _notes.Add($"{name}:{counts.Lines}: the last line is not finished, and was passed over.");
            }

            if (counts.FirstProblem is null)
            {
                continue;
            }

            string place = $"{name}:{counts.FirstBrokenLine}: {counts.FirstProblem}";
            if (first is not null && counts.Events + counts.Unparsed == 0)
            {
                _notes.Add($"a file has no event that can be read. {place}.");
            }

            first ??= place;
        }

        if (broken > 0)
        {
            string number = (_unparsed > 0 ? "at least " : "") + Counts.Of(broken, "broken line");
            _notes.Insert(0, $"passed over {number}. The first is {first}.");
        }
    }
}
