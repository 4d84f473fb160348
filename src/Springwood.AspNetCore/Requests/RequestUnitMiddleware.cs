using Springwood.AspNetCore.Diagnostics;
using Springwood.AspNetCore.Errors;

namespace Springwood.AspNetCore.Requests;

/// <summary>Runs each request as an outermost unit of work of its host.</summary>
internal sealed class RequestUnitMiddleware(
    RequestDelegate next, LogDestination host, RequestContext requests, SpringwoodWebOptions options, ILoggerFactory loggers)
{
    private readonly RequestDelegate _next = options.CompletionLine
        ? new CompletionLine(next, options, loggers.CreateLogger(WebLoggers.Requests)).InvokeAsync
        : next;

    public async Task InvokeAsync(HttpContext context)
    {
        using var unit = Mdc.BeginRoot(host);
        unit.Features.Set<UnitServices>(new RequestServices(context));
        unit.Features.Set<IFailureReview>(requests.Failures);
        requests.Enrich(context);
        var traces = AttachTraces(context.Request);
        try
        {
            await _next(context);
            if ((GrpcStatus.Of(context)?.HttpStatus ?? context.Response.StatusCode) >= StatusCodes.Status500InternalServerError)
            {
                unit.HasFailed = true;
            }
            else if (PagePolls.IsAnswered(context) && !unit.HasFailed)
            {
                // A long search is no slow request.
                unit.IsMuted = true;
            }
        }
        finally
        {
            while (traces is not null && traces.TryPop(out var trace))
            {
                trace.Dispose();
            }
        }
    }

    private static Stack<IDisposable>? AttachTraces(HttpRequest request)
    {
        Stack<IDisposable>? traces = null;
        foreach (var header in TraceHeaders.All)
        {
            if (header.Attach(request.Headers[header.Name]) is { } trace)
            {
                traces ??= [];
                traces.Push(trace);
            }
        }

        return traces;
    }
}
