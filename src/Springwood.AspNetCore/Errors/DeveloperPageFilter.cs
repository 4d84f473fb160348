using Microsoft.AspNetCore.Diagnostics;

namespace Springwood.AspNetCore.Errors;

/// <summary>
/// In Development the developer page catches and logs an exception first. A browser keeps that page, and any other
/// client gets the answer that it will get in production.
/// </summary>
internal sealed class DeveloperPageFilter(IOptions<SpringwoodWebOptions> options, MappedExceptions mapped)
    : IDeveloperPageExceptionFilter
{
    public Task HandleExceptionAsync(ErrorContext errorContext, Func<ErrorContext, Task> next)
    {
        var context = errorContext.HttpContext;
        var exception = errorContext.Exception;
        if (mapped.Knows(context, exception))
        {
            return mapped.TryHandleAsync(context, exception).AsTask();
        }

        return options.Value is { Enabled: true, ErrorIds: true }
            && Failures.IsUnexpected(context, exception)
            && Failures.CanStillAnswer(context.Response)
            && !AcceptsHtml(context.Request)
                ? ProblemResponse.WriteAsync(context, exception, ErrorIds.For(exception))
                : next(errorContext);
    }

    private static bool AcceptsHtml(HttpRequest request) =>
        request.GetTypedHeaders().Accept.Any(type => type.MediaType.Equals("text/html", StringComparison.OrdinalIgnoreCase));
}
