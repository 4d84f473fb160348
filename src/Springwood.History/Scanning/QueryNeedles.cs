namespace Springwood.History;

/// <summary>Chooses the part of a query that rules out the most lines by their bytes alone.</summary>
internal static class QueryNeedles
{
    // A level is in far more lines than a value of its length.
    private const int LevelWorth = 3;
    private const int MostDigits = 30;

    /// <summary>Null if every event has to be parsed.</summary>
    public static Needles? Of(HistoryQuery query)
    {
        var best = new Choice();
        if (query.Ids.Count > 0)
        {
            best.Consider(query.Ids);
        }

        for (int i = 0; i < query.Texts.Count; i++)
        {
            // The text may span a template and its values, which are only joined when the line is read.
            best.Consider([query.Texts[i], .. JsonEntries.ComposedMarks], Needles.WordOf(query.Texts[i]).Length);
        }

        for (int i = 0; i < query.Fields.Count; i++)
        {
            ConsiderKey(best, query, query.Fields[i].Key);
        }

        if (query.Logger is not null)
        {
            best.Consider([query.Logger]);
        }

        ConsiderLevel(best, query.MinimumLevel);
        return best.Texts is null ? null : Needles.ForAny(best.Texts);
    }

    private static void ConsiderKey(Choice best, HistoryQuery query, string key)
    {
        var values = new List<string>();
        for (int i = 0; i < query.Fields.Count; i++)
        {
            if (query.Fields[i].Key == key)
            {
                values.Add(query.Fields[i].Value);
            }
        }

        if (key == FieldCondition.LevelKey)
        {
            ConsiderLevel(best, values.Min(value => LogLevels.Parse(value) ?? LogLevel.Trace));
        }
        else if (key is FieldCondition.ServiceKey or FieldCondition.InstanceKey)
        {
            // These may come from the wrapper, which is no part of the event's bytes.
        }
        else
        {
            best.Consider([.. values.SelectMany(SpellingsOf)]);
        }
    }

    // However a number is written, it has its significant digits in a row, with at most one point among them.
    private static IEnumerable<string> SpellingsOf(string value)
    {
        if (!FieldCondition.IsNumber(value))
        {
            return [value];
        }

        string digits = FieldCondition.DigitsOf(value);
        var pointed = Enumerable.Range(1, Math.Max(0, digits.Length - 1)).Select(at => digits.Insert(at, "."));
        return digits.Length > MostDigits ? [""] : [digits, .. pointed];
    }

    private static void ConsiderLevel(Choice best, LogLevel? lowest)
    {
        if (lowest >= LogLevel.Warning)
        {
            string[] words = [.. LogLevels.ErrorWords, JsonEntries.GelfMark];
            best.Consider(lowest == LogLevel.Warning ? [LogLevels.WarningWord, .. words] : words, LevelWorth);
        }
    }

    private sealed class Choice
    {
        private int _worth;

        public IReadOnlyList<string>? Texts { get; private set; }

        public void Consider(IReadOnlyList<string> texts)
        {
            int shortest = int.MaxValue;
            for (int i = 0; i < texts.Count; i++)
            {
                shortest = Math.Min(shortest, Needles.WordOf(texts[i]).Length);
            }

            Consider(texts, shortest);
        }

        public void Consider(IReadOnlyList<string> texts, int worth)
        {
            if (worth > _worth)
            {
                _worth = worth;
                Texts = texts;
            }
        }
    }
}
