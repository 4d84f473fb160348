using System.Text;
using System.Text.Json;

namespace Springwood.Cli.Tests;

/// <summary>A log of mixed forms, wrappers, escapes and line ends, from few enough words that queries have matches.</summary>
internal sealed class RandomLog(Random random)
{
    private static readonly string[] Words =
        ["van", "Oakby", "a/b", "say \"no\"", "é", "Müller", "x", "back\\u0041", "12", "12.0", "true", "under_score-1.2", "a b"];

    private static readonly DateTimeOffset Start = new(2024, 3, 5, 0, 0, 0, TimeSpan.Zero);
    private static readonly string[] Levels = ["DEBUG", "INFO", "INFO", "WARN", "ERROR", "FATAL"];

    private static readonly KeyValuePair<string, string>[] Conditions =
        [new("n", "12"), new("n", "0.12e2"), new("n", "7.0"), new("level", "error"), new("service", "depot")];

    private readonly string[] _ids =
    [
        "r2", "r23", "a/b:1", "é1",
        .. Enumerable.Range(0, 60).Select(i => random.GetHexString((i % 3 * 12) + 13, lowercase: i % 5 > 0)),
    ];

    public string Id() => Pick(_ids);

    public string Text()
    {
        var text = new StringBuilder();
        bool isMostlyBare = random.Next(3) > 0;
        for (int i = random.Next(20, 120); i > 0; i--)
        {
            bool isBare = isMostlyBare && random.Next(8) > 0;
            string line = isBare || random.Next(2) == 0 ? Json(i) : Console(i);
            line = random.Next(25) == 0 ? line[..random.Next(line.Length)] : line;
            foreach (string each in line.Split('\n').SelectMany(isBare ? each => [each] : Wrapper()))
            {
                text.Append(each).Append(Pick(["\n", "\n", "\n", "\n", "\r\n", "\n\n", "\r"]));
            }
        }

        return text.ToString(0, text.Length - random.Next(4));
    }

    public HistoryQuery Query() => random.Next(9) switch
    {
        0 => new() { Ids = [.. Enumerable.Range(0, random.Next(1, 12)).Select(_ => Id())] },
        1 => new() { Texts = [AnyCase(Pick(Words))] },
        2 => new() { Texts = [AnyCase(Pick(["held" + Pick(Words), "Boom: " + Pick(Words), "Feed() in", Id()[1..]]))] },
        3 => new() { Fields = [new("town", Pick(Words)), new("town", Pick(Words))] },
        4 => new() { Fields = [new(Pick(["requestId", "traceId", "mdc.requestId"]), Id())] },
        5 => new() { Fields = [Pick(Conditions)] },
        6 => new() { MinimumLevel = (LogLevel)random.Next(2, 6) },
        7 => new() { Since = Start.AddSeconds(random.Next(60)), Until = Start.AddSeconds(random.Next(60, 120)) },
        _ => new() { Logger = AnyCase("oakby") },
    };

    private string Json(int time)
    {
        string ids = $"\"{Pick(["requestId", "RequestId", "messageId", "causeId"])}\":{Quote(Id())}"
            + (random.Next(3) == 0 ? $",\"{Pick(["traceId", "@tr", "errorId"])}\":{Quote(Id())}" : "");
        string fields =
            $"{ids},{Quote("town")}:{Quote(Pick(Words))},{Quote("n")}:{Pick(["12", "1.2e1", "120e-1", "7", "\"12\""])}";
        string level = Quote(Pick(Levels));
        return random.Next(6) switch
        {
            0 => $$"""{"@t":{{time}},{{Quote("@mt")}}:"held{town}","@l":{{level}},{{fields}}}""",
            1 => $$"""{"short_message":"m","timestamp":{{time}},"level":{{random.Next(8)}},{{fields}}}""",
            2 => $$"""{"timestamp":{{time}},"loggerName":"a","level":{{level}},"mdc":{ {{fields}} },"message":"held{}","""
                + $$""" "arguments":["x"],"throwable":{"className":"Boom","message":{{Quote(Pick(Words))}},"""
                + """ "stepArray":[{"methodName":"Feed","fileName":"f"}]} }""",
            3 => $$"""{ "time":{{time}}, "level":{{level}}, {{fields}} }""",
            _ => $$"""{"@timestamp":"{{Stamp(time)}}","message":{{Quote(Pick(Words))}},"level":{{level}},"""
                + $$""" "logger":{{Quote(Pick(Words))}},{{fields}}}""",
        };
    }

    private string Stamp(int time) => Start.AddSeconds(time).ToOffset(TimeSpan.FromHours(random.Next(-1, 2)))
        .ToString(Pick(["O", "yyyy-MM-ddTHH:mm:ss.fffzzz", "yyyy-MM-ddTHH:mm:ss", "yyyy-MM-ddTHH:mm:ss'Z'"]));

    private string Console(int time) =>
        $"2026-12-25T11:52:55.{time:000}Z {Pick(Levels),5} 1 --- [main] {Pick(["Oak\e[0mby", "a"])} : {Pick(Words)} "
        + $"{{requestId={Id()}, town={Pick(Words)}}}"
        + (random.Next(3) == 0 ? $"\n\nMy.Exception: {Pick(Words)}\n   at Feed() in {Id()}" : "");

    private Func<string, IEnumerable<string>> Wrapper()
    {
        const string Time = "2026-12-25T11:52:01.123456789Z";
        int size = random.Next(10, 400);
        string pod = Pick(["depot-0", "yard-1"]);
        return random.Next(4) switch
        {
            0 => line => (line + "\n").Chunk(size).Select(part => $$"""{"log":{{Quote(new string(part))}},"stream":"stdout"}"""),
            1 => line => line.Chunk(size).Select(part => $"{Time} stderr P {new string(part)}").Append($"{Time} stderr F"),
            2 => line => [$"[pod/{pod}/app] {line}"],
            _ => line => [line],
        };
    }

    private string Quote(string text)
    {
        bool escapes = random.Next(3) == 0;
        return $"\"{string.Concat(text.Select(c => escapes && random.Next(6) == 0 ? Escape(c) : Plain(c)))}\"";
    }

    private string Escape(char c) => c == '/' ? "\\/" : "\\u" + ((int)c).ToString(Pick(["x4", "X4"]));

    private static string Plain(char c) => c is < ' ' or '"' or '\\' ? JsonEncodedText.Encode([c]).ToString() : c.ToString();

    private string AnyCase(string text) => string.Concat(text.Select(c => random.Next(2) == 0 ? char.ToUpperInvariant(c) : c));

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
}
