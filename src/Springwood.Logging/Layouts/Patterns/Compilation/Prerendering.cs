using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Springwood.Logging.Layouts;

/// <summary>Turns converters that read at most the level and the logger's name into a look-up.</summary>
internal static class Prerendering
{
    private const int LevelCount = (int)LogLevel.None + 1;

    public static PatternConverter Of(PatternConverter[] parts)
    {
        var input = InputOf(parts);
        return input switch
        {
            ConverterInput.None => new LiteralConverter(Render(parts, LogLevel.None)),
            ConverterInput.Level => new ByLevel(RenderEachLevel(parts)),
            _ => new ByLogger(parts, input.HasFlag(ConverterInput.Level)),
        };
    }

    /// <summary>All that any of the parts reads.</summary>
    public static ConverterInput InputOf(PatternConverter[] parts)
    {
        var input = ConverterInput.None;
        foreach (var part in parts)
        {
            input |= part.Input;
        }

        return input;
    }

    private static byte[][] RenderEachLevel(PatternConverter[] parts)
    {
        var texts = new byte[LevelCount][];
        for (int level = 0; level < LevelCount; level++)
        {
            texts[level] = Render(parts, (LogLevel)level);
        }

        return texts;
    }

    private static int IndexOf(LogLevel level) => Math.Clamp((int)level, 0, LevelCount - 1);

    private static byte[] Render(PatternConverter[] parts, LogLevel level)
    {
        var (logEvent, output) = (new LogEvent(default, level, "", ""), new LogBuffer());
        Array.ForEach(parts, part => part.Format(logEvent, output));
        return output.Written.ToArray();
    }

    private sealed class ByLevel(byte[][] texts) : PatternConverter
    {
        public override void Format(LogEvent logEvent, LogBuffer output) => output.Append(texts[IndexOf(logEvent.Level)]);
    }

    private sealed class ByLogger(PatternConverter[] parts, bool readsLevel) : PatternConverter
    {
        private const int MaxLoggers = 200_000;
        private const int RecentCount = 256;

        private readonly ConcurrentDictionary<string, Entry> _entries = new();

        // A logger passes the same string each time, so its identity finds the entry without hashing the text.
        private readonly Entry?[] _recent = new Entry?[RecentCount];
        private int _count;

        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            var name = logEvent.LoggerName;
            ref var recent = ref _recent[RuntimeHelpers.GetHashCode(name) & (RecentCount - 1)];
            var entry = recent;
            if (entry?.Name != name)
            {
                recent = entry = Find(name);
            }

            var level = readsLevel ? IndexOf(logEvent.Level) : 0;
            if (entry?.Texts[level] is { } text)
            {
                output.Append(text);
                return;
            }

            var start = output.Length;
            foreach (var part in parts)
            {
                part.Format(logEvent, output);
            }

            entry?.Texts[level] = output.Written[start..].ToArray();
        }

        private Entry? Find(string name)
        {
            if (!_entries.TryGetValue(name, out var entry) && _count < MaxLoggers)
            {
                Interlocked.Increment(ref _count);
                entry = _entries.GetOrAdd(name, new Entry(name, new byte[]?[readsLevel ? LevelCount : 1]));
            }

            return entry;
        }

        private sealed record Entry(string Name, byte[]?[] Texts);
    }
}
