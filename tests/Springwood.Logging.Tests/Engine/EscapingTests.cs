using Springwood.Logging.Tests.Configuration;

namespace Springwood.Logging.Tests.Engine;

public sealed class EscapingTests : ConfigFixture
{
    private static readonly string Forged = string.Concat("x\r\nERROR forged \e[2J", "\u009b\u2028\0\té".AsSpan());

    [Fact]
    public void No_way_of_logging_a_value_lets_it_forge_a_line()
    {
        using (var engine = Load(Out("%m|%X{key}|%X%nopex")))
        {
            var log = engine.CreateLogger("a");
            log.Info($"{Forged}");
            log.Info($"{new System.Text.StringBuilder(Forged)}");
            log.Info($"{Forged.AsSpan()}");
            log.Info(Forged);
            log.LogInformation("{Value}", Forged);
            log.LogInformation(Forged);
            Mdc.With(("key", Forged), () => log.Info($""));
        }

        const string Escaped = "x\\r\\nERROR forged \\u001B[2J\\u009B\\u2028\\u0000\té";
        Assert.Equal([.. Enumerable.Repeat(Escaped + "||", 6), $"|{Escaped}|key={Escaped}"], Folder.Lines("out"));
    }

    [Fact]
    public void Line_breaks_that_the_author_wrote_stay()
    {
        using (var engine = Load(Out()))
        {
            var log = engine.CreateLogger("a");
            log.Info($"a\n{1}");
            log.Info("b\n2");
            log.LogInformation("c\n{N}", 3);
            log.LogInformation("d\n{N}", "4\n");
        }

        Assert.Equal(["a", "1", "b", "2", "c", "3", @"d\n4\n"], Folder.Lines("out"));
    }

    [Fact]
    public void A_setting_turns_it_off()
    {
        using (var engine = Load("<escapeControlCharacters>false</escapeControlCharacters>" + Out()))
        {
            engine.CreateLogger("a").Info($"{Forged}");
        }

        Assert.Equal(Forged + "\n", Folder.Read("out"));
    }

    [Fact]
    public void That_setting_does_not_reach_the_next_event_of_the_thread()
    {
        using (var engine = Load("<escapeControlCharacters>false</escapeControlCharacters>" + Out()))
        {
            engine.CreateLogger("a").Info($"{Forged}");
        }

        var next = Layouts.Render.Call(log => log.Info($"{Forged}"));

        Assert.StartsWith(@"x\r\nERROR forged \u001B", Layouts.Render.Pattern("%m", next));
    }
}
