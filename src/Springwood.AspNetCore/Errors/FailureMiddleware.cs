using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.Features;

namespace Springwood.AspNetCore.Errors;

/// <summary>The handler of last resort: logs an exception that nothing else handled, and answers with its id.</summary>
internal sealed class FailureMiddleware(RequestDelegate next, IServiceProvider services, bool identifiesErrors)
{
    private const string DiagnosticEvent = "Microsoft.AspNetCore.Diagnostics.UnhandledException";

    private readonly ILogger _log = services.GetRequiredService<ILoggerFactory>().CreateLogger(WebLoggers.Errors);
    private readonly MappedExceptions _mapped = services.GetRequiredService<MappedExceptions>();
    private readonly DiagnosticListener? _diagnostics = services.GetService<DiagnosticListener>();

    public async Task InvokeAsync(HttpContext context)
    {
        var body = context.Features.Get<IHttpResponseBodyFeature>();
        try
        {
            await next(context);
        }
        catch (Exception exception) when (_mapped.Knows(context, exception))
        {
            context.Features.Set(body);
            if (!await _mapped.TryHandleAsync(context, exception))
            {
                throw;
            }
        }
        catch (Exception exception) when (identifiesErrors && Failures.IsUnexpected(context, exception))
        {
            var errorId = ErrorIds.For(exception);

            // Middleware that swaps the body often puts it back only on success.
            context.Features.Set(body);
            if (!Failures.CanStillAnswer(context.Response))
            {
                // Only the server can break off the response. It logs the exception, which by now carries its id.
                throw;
            }

            var method = context.Request.Method;
            var path = LoggedPath.Of(context);
            _log.Error(exception, $"{method} {path} failed with an unhandled exception");
            TellTelemetry(context, exception);
            await ProblemResponse.WriteAsync(context, exception, errorId);
        }
    }

    /// <summary>The host no longer sees the exception, so metrics and tracing hear of it from here.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "DynamicDependency keeps the payload.")]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicProperties, typeof(Payload))]
    private void TellTelemetry(HttpContext context, Exception exception)
    {
        context.Features.Set<IExceptionHandlerFeature>(new ExceptionHandlerFeature
        {
            Error = exception,
            Path = context.Request.Path.Value ?? "",
            Endpoint = context.GetEndpoint(),
            RouteValues = context.Request.RouteValues,
        });
        if (context.Features.Get<IHttpMetricsTagsFeature>()?.Tags is { } tags && !tags.Any(tag => tag.Key == "error.type"))
        {
            tags.Add(new("error.type", exception.GetType().FullName));
        }

        if (_diagnostics?.IsEnabled(DiagnosticEvent) is true)
        {
            _diagnostics.Write(DiagnosticEvent, (object)new Payload(context, exception));
        }
    }

    // Listeners look these up by the framework's spelling.
    private sealed record Payload(HttpContext httpContext, Exception exception);
}
