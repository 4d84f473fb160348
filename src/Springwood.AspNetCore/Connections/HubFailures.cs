using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.WebUtilities;
using Springwood.AspNetCore.Errors;

namespace Springwood.AspNetCore.Connections;

/// <summary>Logs the failure of a hub call in its unit, and gives the client a status or an error id.</summary>
internal sealed class HubFailures(IServiceProvider root)
{
    private readonly SpringwoodWebOptions _options = root.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value;
    private readonly MappedExceptions _mapped = root.GetRequiredService<MappedExceptions>();
    private readonly ILogger _log = root.GetRequiredService<ILoggerFactory>().CreateLogger(WebLoggers.Errors);

    /// <summary>A <see cref="HubException"/> is the hub's own answer, and a cancellation is the client's doing.</summary>
    public bool Answers(HubInvocationContext call, Exception exception) => exception is not HubException
        && !(exception is OperationCanceledException && WasCancelled(call))
        && (_options.ErrorIds || _options.ProblemFor(exception) is not null);

    public Exception Answer(HubInvocationContext call, Exception exception)
    {
        string hub = call.Hub.GetType().Name;
        string method = call.HubMethodName;
        string answer;
        if (_options.ProblemFor(exception) is { } problem)
        {
            _mapped.Report(hub, method, exception, problem);
            answer = $"{problem.Status} {ReasonPhrases.GetReasonPhrase(problem.Status!.Value)}. {problem.Detail}".TrimEnd();
            if (problem is HttpValidationProblemDetails invalid)
            {
                answer += string.Concat(invalid.Errors.Select(error => $" {error.Key}: {string.Join(' ', error.Value)}"));
            }
            else if (problem.Extensions.TryGetValue(WebKeys.ErrorId, out object? id))
            {
                answer += $" errorId={id}";
            }
        }
        else
        {
            answer = $"errorId={ErrorIds.For(exception)}";
            _log.Error(exception, $"{hub} {method} failed with an unhandled exception");
        }

        // The exception that SignalR would have shown in its place.
        string details = ShowsDetails(call.Hub) ? $"{exception.GetType().Name}: {exception.Message} " : "";
        return Echoes.Mark(new HubException(details + answer));
    }

    private static bool WasCancelled(HubInvocationContext call) => call.Context.ConnectionAborted.IsCancellationRequested
        || call.HubMethodArguments.Any(argument => argument is CancellationToken { IsCancellationRequested: true });

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A hub is a class.")]
    [UnconditionalSuppressMessage("Trimming", "IL2071", Justification = "SignalR uses this type.")]
    private bool ShowsDetails(Hub hub)
    {
        var type = typeof(IOptions<>).MakeGenericType(typeof(HubOptions<>).MakeGenericType(hub.GetType()));
        var own = ((IOptions<HubOptions>)root.GetRequiredService(type)).Value;
        return (own.EnableDetailedErrors ?? root.GetRequiredService<IOptions<HubOptions>>().Value.EnableDetailedErrors) is true;
    }
}
