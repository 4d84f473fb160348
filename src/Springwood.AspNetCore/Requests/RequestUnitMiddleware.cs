using Springwood.AspNetCore.Baggage;
using Springwood.AspNetCore.Errors;

namespace Springwood.AspNetCore.Requests;

/// <summary>Runs each request as an outermost unit of work of its host.</summary>
internal sealed class RequestUnitMiddleware(
    RequestDelegate next, LogDestination host, SpringwoodWebOptions options, ILoggerFactory loggers)
{
    private readonly RequestIds _ids = new(options);
    private readonly RequestValues _values = new(options);
    private readonly IncomingBaggage _baggage = new(options);
    private readonly FrameworkFailures _failures = new(options.ErrorIds, WillAnswer);
    private readonly RequestDelegate _next =
        options.CompletionLine ? new CompletionLine(next, loggers.CreateLogger(WebLoggers.Requests)).InvokeAsync : next;

    public async Task InvokeAsync(HttpContext context)
    {
        using var unit = Mdc.BeginRoot(host);
        unit.Features.Set<UnitServices>(new RequestServices(context));
        unit.Features.Set<IFailureReview>(_failures);
        if (options.RequestId)
        {
            Mdc.Enrich(WebKeys.RequestId, _ids.Assign(context));
        }

        _baggage.Read(context.Request.Headers.Baggage);
        _values.Add(context);
        var traces = AttachTraces(context.Request);
        try
        {
            await _next(context);
            if (context.Response.StatusCode >= StatusCodes.Status500InternalServerError)
            {
                unit.HasFailed = true;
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

    private static bool WillAnswer(MdcUnit unit, Exception exception) =>
        unit.Services is RequestServices { Context: var context }
        && context.RequestServices.GetRequiredService<MappedExceptions>().Knows(context, exception);
}
