using System.CommandLine;
using Springwood.Cli.Logs;

namespace Springwood.Cli.Find;

/// <summary><c>springwood find</c>: prints the matching events of logs in time order.</summary>
internal sealed class FindCommand(Terminal terminal)
{
    private readonly Argument<string[]> _words = new("KEY=VALUE... FILE")
    {
        Description = "Fields that an event must have, then " + LogInputs.Description,
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string[]> _ids = new("--id")
    {
        Description = "Every event of the work that has this errorId, requestId, traceId, runId or messageId.",
        HelpName = "ID",
    };

    private readonly Option<string[]> _texts =
        new("--text") { Description = "Text in the message, the exception or a value, in any letter case.", HelpName = "TEXT" };

    private readonly Option<string> _query =
        new("--query", "-q") { Description = "A filter, such as 'level>=WARN logger~Parcels \"no van\"'.", HelpName = "QUERY" };

    private readonly TimeOptions _times = new();
    private readonly Option<bool> _follow =
        new("--follow", "-f") { Description = "Go on to print new events as they are written." };
    private readonly Option<bool> _json = new("--json") { Description = "Print each event as its JSON line." };

    public static Command Create(Terminal terminal)
    {
        var find = new FindCommand(terminal);
        var command = new Command("find", "Print the matching events of logs, in time order.")
        {
            find._words, find._ids, find._texts, find._query, find._times.Since, find._times.Until, find._follow, find._json,
        };
        command.SetAction(find.Run);
        return command;
    }

    private int Run(ParseResult result)
    {
        string[] words = result.GetRequiredValue(_words);
        if (LogInputs.HasUnknownOption("find", words, terminal))
        {
            return ExitCodes.Trouble;
        }

        var conditions = new List<string>();
        var files = new List<string>();
        foreach (string word in words)
        {
            (word.IndexOf('=') > 0 && !Path.Exists(word) ? conditions : files).Add(word);
        }

        if (files.Count == 0)
        {
            terminal.Complain("name the files to search, as in: springwood find --id 7f3a9c logs/*");
            return ExitCodes.Trouble;
        }

        FindRequest request;
        try
        {
            request = new FindRequest(QueryOf(result, conditions), IdsOf(result), result.GetValue(_json));
        }
        catch (FormatException exception)
        {
            terminal.Complain(exception.Message);
            return ExitCodes.Trouble;
        }

        var inputs = new LogInputs(files, terminal);
        return result.GetValue(_follow)
            ? new FindAndFollow(request, inputs, terminal).Run()
            : FindOnce.Run(request, inputs, terminal);
    }

    private HistoryQuery QueryOf(ParseResult result, List<string> conditions)
    {
        var now = DateTimeOffset.UtcNow;
        var query = result.GetValue(_query) is { } text ? Parse(text, now) : new HistoryQuery();
        foreach (string condition in conditions)
        {
            string[] parts = condition.Split('=', 2);
            if (parts[0] == "level>")
            {
                throw new FormatException($"a condition is KEY=VALUE. For a lowest level, write: -q '{condition}'");
            }

            query = query with { Fields = [.. query.Fields, new(parts[0], parts[1])] };
        }

        if (result.GetValue(_texts) is { Length: > 0 } texts)
        {
            query = query with { Texts = [.. query.Texts, .. texts] };
        }

        return _times.AddTo(query, result, now, terminal.Zone);
    }

    private HistoryQuery Parse(string text, DateTimeOffset now)
    {
        try
        {
            return QueryText.Parse(text, now, terminal.Zone);
        }
        catch (FormatException exception)
        {
            throw new FormatException($"the query cannot be read. {exception.Message}", exception);
        }
    }

    private List<string> IdsOf(ParseResult result)
    {
        var ids = new List<string>();
        foreach (string pasted in result.GetValue(_ids) ?? [])
        {
            if (string.IsNullOrWhiteSpace(pasted))
            {
                throw new FormatException("--id is empty. Give it an errorId, requestId, traceId, runId or messageId.");
            }

            // Another program's id may have any characters, so it also stands for itself.
            ids.AddRange(QueryText.IdsIn(pasted) ?? []);
            if (!ids.Contains(pasted))
            {
                ids.Add(pasted);
            }
        }

        return ids;
    }
}
