using System.Diagnostics;
using Springwood.Diagnostics;

namespace Springwood.Logging.Diagnosis;

/// <summary>Notes each call of an <see cref="HttpClient"/>, up to the headers of its answer.</summary>
internal static class HttpWaits
{
    private const string CallSpan = "System.Net.Http.HttpRequestOut";
    private const int FirstServerError = 500;

    // Both events of a call come from one asynchronous method, whose end takes the value away.
    private static readonly AsyncLocal<Call?> Current = new();

    public static IDisposable Listen() => new DiagnosticEvents(DiagnosticEvents.HttpListener, new()
    {
        [DiagnosticEvents.HttpRequest] = Begin,
        [DiagnosticEvents.HttpResponse] = End,
    });

    private static void Begin(object? payload)
    {
        var span = Activity.Current is { OperationName: CallSpan } own ? own.Parent ?? own : Activity.Current;
        if (Wait.Begin("HTTP", span) is { } wait
            && DiagnosticEvents.Read<HttpRequestMessage>(payload, "Request") is { RequestUri.IsAbsoluteUri: true } request)
        {
            Current.Value = new Call(wait, $"{request.Method} {AddressText.Of(request.RequestUri)}");
        }
        else if (Current.Value is not null)
        {
            // A call that is made in the course of another, as by a callback that connects, must not end that one.
            Current.Value = null;
        }
    }

    private static void End(object? payload)
    {
        if (Current.Value is not { } call)
        {
            return;
        }

        if (DiagnosticEvents.Read<HttpResponseMessage>(payload, "Response") is { } response)
        {
            int status = (int)response.StatusCode;
            call.Wait.End($"{call.Description} {status}", hasFailed: status >= FirstServerError);
        }
        else
        {
            call.Wait.End(call.Description, hasFailed: true);
        }
    }

    private sealed record Call(Wait Wait, string Description);
}
