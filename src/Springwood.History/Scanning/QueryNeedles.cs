namespace Springwood.History;

/// <summary>Chooses the part of a query that rules out the most lines by their bytes alone.</summary>
internal static class QueryNeedles
{
    // A level or a key is in far more lines than a value of its length.
    private const int CommonWordWorth = 2;

    /// <summary>Null if every event has to be parsed.</summary>
    public static Needles? Of(LogQuery query)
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

    private static void ConsiderKey(Choice best, LogQuery query, string key)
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
        else if (!values.Exists(FieldCondition.IsNumber))
        {
            best.Consider(values);
        }
        else if (!JsonEntries.MayBeRenamed(key) && key[(key.LastIndexOfAny(['.', '_']) + 1)..] is { Length: > 0 } name)
        {
            // A number has many spellings, but its key has one.
            best.Consider([name], Math.Min(Needles.WordOf(name).Length, CommonWordWorth));
        }
    }

    private static void ConsiderLevel(Choice best, LogLevel? lowest)
    {
        if (lowest >= LogLevel.Warning)
        {
            string[] words = [.. LogLevels.ErrorWords, JsonEntries.GelfMark];
            best.Consider(lowest == LogLevel.Warning ? [LogLevels.WarningWord, .. words] : words, CommonWordWorth + 1);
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
