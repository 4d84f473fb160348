using System.Diagnostics;
using Springwood.Diagnostics;

namespace Springwood.Logging.Diagnosis;

/// <summary>Notes the commands of Npgsql and MySqlConnector, which tell of them only through their spans.</summary>
internal static class DriverWaits
{
    private const string Npgsql = "Npgsql";
    private const string MySql = "MySqlConnector";
    private const string Property = "Springwood.Wait";

    private static readonly string[] TextTags = ["db.query.text", "db.statement", "db.stored_procedure.name"];

    public static IDisposable Listen()
    {
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name is Npgsql or MySql,
            Sample = (ref _) => Sample(),
            SampleUsingParentId = (ref _) => Sample(),
            ActivityStarted = Begin,
            ActivityStopped = End,
        };
        ActivitySource.AddActivityListener(listener);
        return listener;
    }

    // The least that makes a span. Whether it then asks for data tells whether a tracer wants it too.
    private static ActivitySamplingResult Sample() => !EntityFrameworkWaits.IsInCommand && Wait.IsWanted
        ? ActivitySamplingResult.PropagationData
        : ActivitySamplingResult.None;

    private static void Begin(Activity span)
    {
        if (EntityFrameworkWaits.IsInCommand || Wait.Begin(SqlText.Kind, span.Parent) is not { } wait)
        {
            return;
        }

        bool isOnlyOurs = !span.IsAllDataRequested;
        span.SetCustomProperty(Property, new Command(wait, isOnlyOurs));
        if (isOnlyOurs)
        {
            // The driver is to give its text. But the span has its parent's flag, by which a tracer that has dropped it would
            // export it after all. And no event is to carry its id.
            span.IsAllDataRequested = true;
            span.ActivityTraceFlags &= ~ActivityTraceFlags.Recorded;
            Activity.Current = span.Parent;
        }
    }

    private static void End(Activity span)
    {
        if (span.GetCustomProperty(Property) is not Command command)
        {
            return;
        }

        if (command.IsOnlyOurs)
        {
            span.IsAllDataRequested = false;
        }

        // To open a connection is a span too, and has no text.
        if (TextTags.Select(span.GetTagItem).OfType<string>().FirstOrDefault() is { } text)
        {
            bool hasFailed = span.Status == ActivityStatusCode.Error || span.GetTagItem("otel.status_code") is "ERROR";
            var syntax = span.Source.Name == Npgsql ? SqlSyntax.PostgreSql : SqlSyntax.MySql;
            command.Wait.End(SqlText.WithoutValues(text, syntax), hasFailed);
        }
    }

    private sealed record Command(Wait Wait, bool IsOnlyOurs);
}
