using Springwood.Cli.Logs;

namespace Springwood.Cli.Find;

/// <summary>Prints the matches so far in time order, and then each new one as it is written.</summary>
internal sealed class FindAndFollow(FindRequest request, LogInputs inputs, Terminal terminal)
{
    private readonly LogSearch _search = new(inputs, terminal);
    private readonly EventPrinter _printer = new(terminal.Zone, request.AsJson);
    private readonly EventCopies _copies = new();
    private Action<FileMatch>? _addToEarlier;
    private long _matches;

    public int Run()
    {
        try
        {
            Follow();
        }
        catch (OperationCanceledException)
        {
            // It was asked to stop.
        }

        terminal.Flush();
        if (_search.HasFailed)
        {
            return ExitCodes.Trouble;
        }

        return _matches > 0 ? ExitCodes.Found : ExitCodes.NotFound;
    }

    private void Follow()
    {
        var story = request.Ids.Count == 0 ? null : LearnStory();
        Action<FileMatch> receive = story is null ? Show : new LiveStory(story, Show).Add;
        using var follower = new LogFollower(inputs.Paths, terminal.Zone, receive, _search.Complain);
        using (var earlier = SortedMatches.ForPrinting(terminal, request.AsJson))
        {
            _addToEarlier = earlier.Add;
            var goal = story is null ? SearchGoal.Of(request.Query) : SearchGoal.Of(story);
            follower.Begin(goal.NeedlesFor(0, goal.Count), terminal.Stopping);
            earlier.Print(terminal);
            _addToEarlier = null;
        }

        foreach (var (name, pipe) in inputs.Pipes)
        {
            follower.AddPipe(name, pipe);
        }

        for (int gaps = 0; !follower.HasEnded;)
        {
            terminal.Stopping.ThrowIfCancellationRequested();
            follower.Wait();
            follower.Look(terminal.Stopping);
            terminal.Flush();
            for (; gaps < _search.Progress.Gaps.Count; gaps++)
            {
                terminal.Complain(_search.Progress.Gaps[gaps]);
            }
        }
    }

    // One pass cannot find the start of a story from its end, so the files are first searched for its ids alone.
    private Story LearnStory()
    {
        var story = new Story(request.Ids, _search.Progress);
        using var snapshot = FileSnapshot.Take(() => inputs.Paths, terminal.Stopping);
        new FileSearch(snapshot.Texts, SearchGoal.Of(story), terminal.Zone, _search.Progress).Run(_ => { }, terminal.Stopping);
        return story;
    }

    private void Show(FileMatch match)
    {
        if (!request.Query.Matches(match.Entry))
        {
            return;
        }

        _matches++;
        if (_addToEarlier is not null)
        {
            _addToEarlier(match);
            return;
        }

        if (!_copies.IsCopy(match.Ticks, EventFingerprint.Of(match)))
        {
            terminal.Output.Append(_printer.Print(match.Entry));
            terminal.FlushIfFull();
        }
    }
}
