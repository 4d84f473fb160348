namespace Springwood.History;

/// <summary>The language in which a search is typed, on the page and in the tool.</summary>
internal static class QueryText
{
    public const int MaxLength = 16 * 1024;
    public const int MaxTerms = 100;

    /// <summary>Reads a filter. A time with no offset is in <paramref name="zone"/>.</summary>
    /// <exception cref="FormatException">The message has the place and the cause.</exception>
    public static HistoryQuery Parse(string text, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (text.Length > MaxLength)
        {
            throw QueryTerm.Error(MaxLength, $"a query has at most {MaxLength} characters.");
        }

        var terms = QueryTerm.Split(text);
        if (terms.Count > MaxTerms)
        {
            throw QueryTerm.Error(terms[MaxTerms].Position, $"a query has at most {MaxTerms} terms. Put a phrase in quotes.");
        }

        var query = new HistoryQuery();
        foreach (var term in terms)
        {
            query = Add(query, term, now, zone);
            if (query.Since > query.Until)
            {
                throw QueryTerm.Error(term.Position, "\"since\" is later than \"until\", so no event can match.");
            }
        }

        return query;
    }

    /// <summary>The ids that the text may mean, if it is an id pasted in a usual form; null if it is a filter.</summary>
    public static IReadOnlyList<string>? IdsIn(string text) => text.Length > MaxLength ? null : PastedIds.In(text);

    private static HistoryQuery Add(HistoryQuery query, QueryTerm term, DateTimeOffset now, TimeZoneInfo zone)
    {
        if (term.Key is null)
        {
            return term.Value.Length == 0 ? query : query with { Texts = [.. query.Texts, term.Value] };
        }

        return (term.IsKeyQuoted ? "" : term.Key, term.Operator) switch
        {
            ("since", "=") => query with { Since = TimeOf(term, now, zone) },
            ("until", "=") => query with { Until = TimeOf(term, now, zone) },
            ("level", ">=") => query with { MinimumLevel = LevelOf(term) },
            ("logger", "~") when query.Logger is null => query with { Logger = term.Value },
            ("logger", "~") => throw QueryTerm.Error(term.Position, "a query has one logger~ at most."),
            (_, "=") => query with { Fields = [.. query.Fields, new(term.Key, term.Value)] },
            _ => throw QueryTerm.Error(
                term.Position,
                $"\"{term.Key}\" does not take {term.Operator}. Write key=value, level>=WARN, logger~part, or text in quotes."),
        };
    }

    private static DateTimeOffset TimeOf(QueryTerm term, DateTimeOffset now, TimeZoneInfo zone) =>
        QueryTimes.Parse(term.Value, now, zone) ?? throw QueryTerm.Error(
            term.Position,
            $"\"{term.Value}\" is not {QueryTimes.Expected}. For a field of that name, write \"{term.Key}\"=… with the quotes.");

    private static LogLevel LevelOf(QueryTerm term) => LogLevels.Parse(term.Value)
        ?? throw QueryTerm.Error(term.Position, $"\"{term.Value}\" is no level. Write TRACE, DEBUG, INFO, WARN, ERROR or FATAL.");
}
