using System.CommandLine;
using Springwood.Cli.Find;
using Springwood.Cli.Logs;

namespace Springwood.Cli.Errors;

/// <summary><c>springwood errors</c>: prints the failures of logs, grouped by cause.</summary>
internal sealed class ErrorsCommand(Terminal terminal)
{
    private readonly Argument<string[]> _files =
        new("FILE") { Description = "The " + LogInputs.Description, Arity = ArgumentArity.OneOrMore };

    private readonly TimeOptions _times = new();
    private readonly Option<bool> _json = new("--json") { Description = "Print each group as a line of JSON." };

    public static Command Create(Terminal terminal)
    {
        var errors = new ErrorsCommand(terminal);
        var command = new Command("errors", "Print the failures of logs, grouped by cause.")
        {
            errors._files, errors._times.Since, errors._times.Until, errors._json,
        };
        command.SetAction(errors.Run);
        return command;
    }

    private int Run(ParseResult result)
    {
        string[] files = result.GetRequiredValue(_files);
        if (LogInputs.HasUnknownOption("errors", files, terminal))
        {
            return ExitCodes.Trouble;
        }

        var now = DateTimeOffset.UtcNow;
        HistoryQuery query;
        try
        {
            query = _times.AddTo(new HistoryQuery { MinimumLevel = LogLevel.Error }, result, now, terminal.Zone);
        }
        catch (FormatException exception)
        {
            terminal.Complain(exception.Message);
            return ExitCodes.Trouble;
        }

        // Earlier failures are read too, since they show which groups are not new.
        var groups = new ErrorGroups(query.Since);
        var search = new LogSearch(new LogInputs([.. files], terminal), terminal);
        using var failures = new SortedMatches(StoredFailures.Encode);
        search.Run(SearchGoal.Of(query with { Since = null }), readsAgain: false, match =>
        {
            if (query.Since is null || match.Entry.Time is not null)
            {
                failures.Add(match);
            }
        });
        failures.Read(bytes => groups.Add(StoredFailures.Decode(bytes)));

        int count = new GroupPrinter(terminal, groups, query.Until < now ? query.Until.Value : now).Print(result.GetValue(_json));
        failures.ReportCopies(terminal);
        search.Report();
        return Conclude(count, groups, search);
    }

    private int Conclude(int count, ErrorGroups groups, LogSearch search)
    {
        if (groups.Ungrouped > 0)
        {
            terminal.Complain(
                $"{Counts.Of(groups.Ungrouped, "failure")} had other causes than the first {ErrorGroups.MostGroups}.");
        }
        else if (count == 0)
        {
            terminal.Complain($"no failure among {search.Extent}.");
        }

        if (search.HasFailed)
        {
            return ExitCodes.Trouble;
        }

        return count > 0 ? ExitCodes.Found : ExitCodes.NotFound;
    }
}
