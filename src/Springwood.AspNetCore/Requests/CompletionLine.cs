using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Routing;
using Springwood.AspNetCore.Diagnostics;
using Springwood.AspNetCore.Errors;
using Springwood.AspNetCore.Options;

namespace Springwood.AspNetCore.Requests;

/// <summary>Logs one line as a request ends, while its unit still has all that it was enriched with.</summary>
[SuppressMessage("Naming", "CA1727", Justification = "Users search their logs by these names.")]
internal sealed class CompletionLine(RequestDelegate next, SpringwoodWebOptions options, ILogger log)
{
    private const string HttpLine = "{method} {route} answered {status} in {elapsedMs:0.0} ms";
    private const string GrpcLine = "{method} {route} answered {status} ({grpcStatus}) in {elapsedMs:0.0} ms";

    private static readonly LogLevel[] Levels = Enum.GetValues<LogLevel>();

    private static readonly Action<ILogger, string, string, int, double, Exception?>[] HttpLines =
        [.. Levels.Select(level => LoggerMessage.Define<string, string, int, double>(level, 0, HttpLine))];

    private static readonly Action<ILogger, string, string, int, string, double, Exception?>[] GrpcLines =
        [.. Levels.Select(level => LoggerMessage.Define<string, string, int, string, double>(level, 0, GrpcLine))];

    private readonly PathString[] _excluded =
        [.. options.CompletionLineExcludes.Select(path => new PathString(path.TrimEnd('/')))];

    public async Task InvokeAsync(HttpContext context)
    {
        var start = Stopwatch.GetTimestamp();
        var path = context.Request.Path;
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
            var grpc = failure is null ? GrpcStatus.Of(context) : null;
            int status = grpc?.HttpStatus ?? Status(context, failure);
            if (!IsLeftOut(context, path, status))
            {
                Write(context, status, grpc?.Name, Math.Round(Stopwatch.GetElapsedTime(start).TotalMilliseconds, 3));
            }
        }
    }

    private void Write(HttpContext context, int status, string? grpcStatus, double elapsedMs)
    {
        var level = StatusPatterns.LevelOf(status, options.CompletionLineLevels);
        if (level == LogLevel.None)
        {
            return;
        }

        if (grpcStatus is null)
        {
            HttpLines[(int)level](log, context.Request.Method, Route(context), status, elapsedMs, null);
        }
        else
        {
            GrpcLines[(int)level](log, context.Request.Method, Route(context), status, grpcStatus, elapsedMs, null);
        }
    }

    private bool IsLeftOut(HttpContext context, PathString path, int status)
    {
        if (status >= StatusCodes.Status500InternalServerError)
        {
            return false;
        }

        foreach (var excluded in _excluded)
        {
            if (path.StartsWithSegments(excluded))
            {
                return true;
            }
        }

        // An open diagnostics page asks every second.
        return status == context.Response.StatusCode && PagePolls.IsAnswered(context);
    }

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
