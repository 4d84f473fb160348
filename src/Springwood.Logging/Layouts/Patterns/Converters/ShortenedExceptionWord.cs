using System.Globalization;

namespace Springwood.Logging.Layouts;

/// <summary>
/// <c>ShortenedThrowableConverter</c> as a word: <c>{frames, class name's length, whole length, rootFirst, regex, …}</c>.
/// </summary>
internal static class ShortenedExceptionWord
{
    public static PatternConverter Create(WordSite site)
    {
        string[] rest = site.OtherOptions(from: 3);
        List<JavaRegex> hidden =
            [.. rest.Except(["rootFirst", "inlineHash", "inline", "omitCommonFrames", "keepCommonFrames"]).Select(Parse)];
        var printer = new ExceptionPrinter
        {
            MaxFrames = Limit(site, 0, brief: 3),
            TypeNameLength = Limit(site, 1, brief: 10),
            RootFirst = rest.Contains("rootFirst"),
            HidesFrame = frame => hidden.Exists(regex => regex.IsMatch(frame.Split('(')[0]) == true),
            LineEnd = rest.Contains("inline") ? @"\n" : Environment.NewLine,
        };
        var width = FieldWidth.None with { Max = Limit(site, 2, brief: 1024), KeepsStart = true };
        var trace = new ExceptionConverter(printer) { IsSuppressed = site.Evaluators(from: 3) };
        return new Limited(new WidthConverter(trace, width), width.Max, printer.LineEnd);

        JavaRegex Parse(string text)
        {
            try
            {
                return JavaRegex.Parse(text);
            }
            catch (PatternException exception)
            {
                throw site.Error(exception.Message, option: site.Options.Index().Last(option => option.Item.Value == text).Index);
            }
        }
    }

    private static int Limit(WordSite site, int option, int brief) =>
        site.Options.ElementAtOrDefault(option)?.Value.ToUpperInvariant() switch
        {
            null or "" or "FULL" or "-1" => int.MaxValue,
            "SHORT" => brief,
            var text when int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) => number,
            _ => throw site.Error($"%{site.Node.Word} takes full, short or a number here.", option),
        };

    /// <summary>Ends the line of a trace that was cut, so that the next event starts on its own.</summary>
    private sealed class Limited(PatternConverter trace, int length, string lineEnd) : PatternConverter
    {
        public override bool HandlesException => true;

        public override void Format(LogEvent logEvent, LogBuffer output)
        {
            int start = output.Length;
            trace.Format(logEvent, output);
            if (output.Length - start >= Math.Max(length, 1) && output.Written[^1] != '\n')
            {
                output.Append("...");
                output.Append(lineEnd);
            }
        }
    }
}
