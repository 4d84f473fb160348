namespace Springwood.Logging.Layouts;

/// <summary><c>%ex</c> and its kin. <paramref name="margin"/> goes before and after an exception.</summary>
internal sealed class ExceptionConverter(ExceptionPrinter printer, string margin = "") : PatternConverter
{
    public override bool HandlesException => true;

    /// <summary>The events whose exception is left out.</summary>
    public Predicate<LogEvent>? IsSuppressed { get; init; }

    public static ExceptionConverter Create(WordSite site, bool rootFirst = false, string margin = "")
    {
        var frames = site.FirstOption?.ToUpperInvariant() switch
        {
            "FULL" => int.MaxValue,
            "SHORT" => 1,
            _ => site.Number(int.MaxValue, "full, short or a number of frames"),
        };
        string[] hidden = site.OtherOptions(from: 1);
        var printer = new ExceptionPrinter
        {
            MaxFrames = frames,
            RootFirst = rootFirst,
            HidesFrame = frame => hidden.Any(text => frame.Contains(text, StringComparison.Ordinal)),
        };
        return new(printer, margin) { IsSuppressed = site.Evaluators(from: 1) };
    }

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        if (logEvent.Exception is not null && IsSuppressed?.Invoke(logEvent) != true)
        {
            output.Append(margin);
            printer.Print(logEvent, output);
            output.Append(margin);
        }
    }
}
