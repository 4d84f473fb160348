using System.Diagnostics;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Routing;
using Springwood.AspNetCore.Diagnostics;
using Springwood.AspNetCore.Errors;

namespace Springwood.AspNetCore.Requests;

/// <summary>Logs one line as a request ends, while its unit still has all that it was enriched with.</summary>
internal sealed class CompletionLine(RequestDelegate next, ILogger log)
{
    public async Task InvokeAsync(HttpContext context)
    {
        var start = Stopwatch.GetTimestamp();
        Exception? failure = null;
        try
        {
            await next(context);
        }
        catch (Exception exception)
        {
            failure = exception;
            throw;
        }
        finally
        {
            var method = context.Request.Method;
            var route = Route(context);
            var status = Status(context, failure);
            var elapsedMs = Math.Round(Stopwatch.GetElapsedTime(start).TotalMilliseconds, 3);
            if (status != StatusCodes.Status200OK || !IsPoll(context))
            {
                log.Info($"{method} {route} answered {status} in {elapsedMs:0.0} ms");
            }
        }
    }

    // An open diagnostics page asks every second.
    private static bool IsPoll(HttpContext context) =>
        HttpMethods.IsGet(context.Request.Method) && context.GetEndpoint()?.Metadata.GetMetadata<PageGuard>() is not null;

    // A request that was run again for an error page is still reported under the route that the caller asked for.
    private static string Route(HttpContext context)
    {
        return (EndpointAskedFor(context) as RouteEndpoint)?.RoutePattern.RawText switch
        {
            null => context.Request.Path.Value ?? "/",
            ['/', ..] and var pattern => pattern,
            var pattern => "/" + pattern,
        };
    }

    private static Endpoint? EndpointAskedFor(HttpContext context)
    {
        if (context.Features.Get<IExceptionHandlerFeature>() is { } failed)
        {
            return failed.Endpoint;
        }

        return context.Features.Get<IStatusCodeReExecuteFeature>() is { } repeated ? repeated.Endpoint : context.GetEndpoint();
    }

    // The server sets the status for an exception that reaches it, after this line is written.
    private static int Status(HttpContext context, Exception? failure) => failure switch
    {
        _ when failure is null || context.Response.HasStarted => context.Response.StatusCode,
        _ when Failures.IsClientAbort(context, failure) => StatusCodes.Status499ClientClosedRequest,
        BadHttpRequestException bad => bad.StatusCode,
        _ => StatusCodes.Status500InternalServerError,
    };
}
