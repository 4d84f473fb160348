using System.Globalization;
using System.Text.Json;
using Springwood.Events;
using Springwood.Logging.Diagnosis;
using Springwood.Logging.Layouts;
using Springwood.Values;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>
/// The tail's events after a given one, filtered. The page asks again and again, so nothing is ever pushed to a tab.
/// </summary>
internal sealed class EventsApi(NumberedEvents tail)
{
    private const int MostEvents = 500;
    private const int LongestText = 20_000;

    private static readonly ExceptionPrinter Printer = new() { LineEnd = "\n" };

    public Task ListAsync(HttpContext context)
    {
        var query = context.Request.Query;
        string[][] pairs = [.. query["context"].Where(pair => !string.IsNullOrEmpty(pair)).Select(pair => pair!.Split('=', 2))];
        var level = LogLevel.Trace;
        var after = 0L;
        if ((query["level"] is [{ Length: > 0 } name] && !LevelNames.TryParse(name, out level))
            || (query["after"] is [{ Length: > 0 } number] && !long.TryParse(number, CultureInfo.InvariantCulture, out after)))
        {
            return JsonAnswer.RefuseAsync(
                context, StatusCodes.Status400BadRequest, "\"level\" must be a level, and \"after\" a number.");
        }

        string logger = query["logger"].ToString();
        string page = (context.Request.PathBase + context.Request.Path).Value![..^"events".Length];
        var found = new List<LogEvent>();
        var last = tail.Last;
        var next = tail.Last;
        for (; next > after && found.Count < MostEvents && tail.Find(next) is { } candidate; next--)
        {
            // A reload may have added a rule since it was written.
            candidate.RedactAgain(Values.SecretRules.Current);
            if (IsWanted(candidate))
            {
                found.Add(candidate);
            }
        }

        return JsonAnswer.WriteAsync(context, json =>
        {
            json.WriteNumber("last", last);
            json.WriteBoolean("hasGap", next > Math.Max(after, 0));
            json.WriteArray("events", Enumerable.Reverse(found), logEvent => Write(json, logEvent));
        });

        // The page's own requests would crowd out all else.
        bool IsWanted(LogEvent logEvent) => logEvent.Level >= level
            && logEvent.LoggerName.Contains(logger, StringComparison.OrdinalIgnoreCase)
            && Array.TrueForAll(
                pairs, pair => logEvent.GetContextText(pair[0]) is { } value && (pair.Length == 1 || value == pair[1]))
            && !(logEvent.Level < LogLevel.Warning
                && logEvent.GetContextText("RequestPath")?.StartsWith(page, StringComparison.Ordinal) == true);
    }

    private static void Write(Utf8JsonWriter json, LogEvent logEvent)
    {
        json.WriteString("time", logEvent.Timestamp);
        json.WriteString("level", LevelNames.Of(logEvent.Level));
        json.WriteString("logger", Shown(logEvent.LoggerName));
        json.WriteString("thread", Shown(logEvent.ThreadName));
        json.WriteString("message", Shown(logEvent.Message));
        json.WriteArray("context", logEvent.Context, pair =>
        {
            json.WriteString("key", Shown(pair.Key));
            json.WriteString("value", Shown(logEvent.Context.GetText(pair.Key)!));
        });
        if (logEvent.Exception is not null)
        {
            var trace = new LogBuffer();
            logEvent.EscapesText = true;
            Printer.Print(logEvent, trace);
            json.WriteString("exception", Cut(trace.ToString()));
        }
    }

    // Controls that reorder text could make one line read as another.
    private static string Shown(string text) => Escaping.Escape(Cut(text));

    private static string Cut(string text) => text.Length <= LongestText ? text : $"{text.AsSpan(0, LongestText)}… [cut]";
}
