using Microsoft.AspNetCore.Diagnostics;

namespace Springwood.AspNetCore.Errors;

/// <summary>Adds the id to the problem that <c>UseExceptionHandler()</c> writes for an exception no handler took.</summary>
/// <remarks>
/// It poses as the first writer and always declines. Only there is a problem seen before defaults fill it in, which tells
/// the framework's bare one from a handler's own; <c>CustomizeProblemDetails</c> is too late, and under MVC has no exception.
/// </remarks>
internal sealed class ErrorIdStamp(IOptions<SpringwoodWebOptions> options) : IProblemDetailsWriter
{
    public bool CanWrite(ProblemDetailsContext context)
    {
        if (options.Value is { Enabled: true, ErrorIds: true }
            && context.Exception is { } exception
            && IsFrameworks(context)
            && HasDefaultWriter(context))
        {
            context.ProblemDetails.Extensions[WebKeys.ErrorId] = ErrorIds.For(exception);
        }

        return false;
    }

    public ValueTask WriteAsync(ProblemDetailsContext context) =>
        throw new InvalidOperationException("This writer declines every problem. Call CanWrite first.");

    private static bool IsFrameworks(ProblemDetailsContext context) =>
        context.ProblemDetails is { Status: >= 500, Type: null, Title: null, Detail: null, Extensions.Count: 0 }
        && context.HttpContext.Features.Get<IExceptionHandlerFeature>() is { } failure
        && ReferenceEquals(context.AdditionalMetadata, failure.Endpoint?.Metadata);

    private static bool HasDefaultWriter(ProblemDetailsContext context) =>
        context.HttpContext.RequestServices.GetServices<IProblemDetailsWriter>()
            .FirstOrDefault(writer => writer is not ErrorIdStamp && writer.CanWrite(context))
            ?.GetType().Namespace?.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal) is true;
}
