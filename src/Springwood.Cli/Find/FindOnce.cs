using Springwood.Cli.Logs;

namespace Springwood.Cli.Find;

/// <summary>Searches the logs as they are, and prints the matches in time order.</summary>
internal static class FindOnce
{
    public static int Run(FindRequest request, LogInputs inputs, Terminal terminal)
    {
        using var matches = SortedMatches.ForPrinting(terminal, request.AsJson);
        var search = new LogSearch(inputs, terminal);
        if (request.Ids.Count == 0)
        {
            search.Run(SearchGoal.Of(request.Query), readsAgain: false, matches.Add);
        }
        else
        {
            search.Run(SearchGoal.Of(new Story(request.Ids, search.Progress)), readsAgain: true, AddIfWanted);
        }

        matches.Print(terminal);
        search.Report();
        if (matches.Timeless > 0)
        {
            terminal.Complain(
                $"{Counts.Of(matches.Timeless, "matching event")} had no readable time, and stayed after the match before.");
        }

        if (matches.Count == 0)
        {
            terminal.Complain($"no match among {search.Extent}.");
        }

        if (search.HasFailed)
        {
            return ExitCodes.Trouble;
        }

        return matches.Count > 0 ? ExitCodes.Found : ExitCodes.NotFound;

        // The whole story is followed, and the query only chooses which of its events are shown.
        void AddIfWanted(FileMatch match)
        {
            if (request.Query.Matches(match.Entry))
            {
                matches.Add(match);
            }
        }
    }
}
