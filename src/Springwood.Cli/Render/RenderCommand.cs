using System.CommandLine;
using Springwood.Logging.Layouts;

namespace Springwood.Cli.Render;

/// <summary><c>springwood render</c>: prints each event of standard input in a pattern, as it arrives.</summary>
internal static class RenderCommand
{
    private const int MaxComplaints = 20;

    public static Command Create(Terminal terminal)
    {
        var pattern =
            new Option<string>("--pattern", "-p") { Description = "A logback pattern, such as '%d %p %m%n'.", Required = true };
        var command = new Command("render", "Print the JSON lines of standard input in a pattern.") { pattern };
        command.SetAction(result => Run(result.GetRequiredValue(pattern), terminal));
        return command;
    }

    private static int Run(string pattern, Terminal terminal)
    {
        var environment = new LayoutEnvironment
        {
            Zone = terminal.Zone,
            UsesColor = terminal.ShowsColor && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            FindProperty = name => name.Length == 0 ? null : Environment.GetEnvironmentVariable(name),
        };
        try
        {
            foreach (var warning in PatternLayout.Compile(pattern, environment).Warnings)
            {
                Explain("warning", warning, pattern, terminal);
            }
        }
        catch (PatternException exception)
        {
            Explain("bad pattern", exception, pattern, terminal);
            return 1;
        }

        // %relative counts from the first event.
        long broken = RenderAll(first => PatternLayout.Compile(pattern, environment with { StartTime = first }), terminal);
        if (broken > 0)
        {
            terminal.Complain($"passed over {Counts.Of(broken, "broken line")}.");
        }

        return broken == 0 ? 0 : 1;
    }

    private static long RenderAll(Func<DateTimeOffset, PatternLayout> compile, Terminal terminal)
    {
        PatternLayout? layout = null;
        long broken = 0;
        using var input = Decoding.Open(terminal.Input);
        using var lines = new LineReader((buffer, _) =>
        {
            // A pipe may keep the read waiting for long.
            terminal.Flush();
            return input.Read(buffer);
        });
        while (lines.TryRead(out var raw))
        {
            var line = LineText.Trim(LineText.WithoutMarks(raw));
            if (line.IsEmpty && !lines.IsTooLong)
            {
                continue;
            }

            using var json = JsonEvent.Parse(LineText.ToUtf8(line.Span), out string problem);
            problem = lines.IsTooLong ? LineReader.TooLongProblem : problem;
            if (json is not null && EventReader.Read(json, terminal.Zone, out problem) is { } logEvent)
            {
                // A pipe gets the very bytes that logback gives. A screen must not be driven by what was logged.
                logEvent.EscapesText = terminal.IsScreen;
                (layout ??= compile(logEvent.Timestamp)).Format(logEvent, terminal.Output);
                terminal.FlushIfFull();
            }
            else if (++broken <= MaxComplaints)
            {
                terminal.Complain($"line {lines.Number}: {problem}.");
            }
        }

        terminal.Flush();
        return broken;
    }

    private static void Explain(string kind, PatternException exception, string pattern, Terminal terminal)
    {
        terminal.Complain($"{kind} at character {exception.Position + 1}: {exception.Message}");
        foreach (string line in Excerpt.Of(pattern, exception.Position))
        {
            terminal.Error.WriteLine("    " + line);
        }
    }
}
