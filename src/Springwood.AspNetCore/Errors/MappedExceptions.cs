using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Mvc;

namespace Springwood.AspNetCore.Errors;

/// <summary>
/// Answers the exceptions that have a response of their own. It is asked by whichever catches first: the developer page,
/// <c>UseExceptionHandler()</c> after the application's own handlers, or our handler of last resort.
/// </summary>
internal sealed class MappedExceptions(IOptions<SpringwoodWebOptions> options, ILoggerFactory loggers) : IExceptionHandler
{
    private readonly ILogger _log = loggers.CreateLogger(WebLoggers.Errors);

    public bool Knows(HttpContext context, Exception exception) =>
        Failures.CanStillAnswer(context.Response) && options.Value.ProblemFor(exception) is not null;

    public async ValueTask<bool> TryHandleAsync(
        HttpContext context, Exception exception, CancellationToken cancellationToken = default)
    {
        if (!Failures.CanStillAnswer(context.Response) || options.Value.ProblemFor(exception) is not { } problem)
        {
            return false;
        }

        Report(context.Request.Method, LoggedPath.Of(context), exception, problem);
        await ProblemResponse.WriteAsync(context, exception, problem);
        return true;
    }

    /// <summary>Logs an answer. One of 500 or more is a failure, and gains an error id.</summary>
    public void Report(string method, string path, Exception exception, ProblemDetails problem)
    {
        int status = problem.Status!.Value;
        if (status >= StatusCodes.Status500InternalServerError)
        {
            problem.Extensions[ErrorIds.Key] = ErrorIds.For(exception);
            _log.Error(exception, $"{method} {path} is answered with {status}");
        }
        else
        {
            using var throwSite =
                Mdc.Push([.. ExceptionContext.ForEvent(exception, Mdc.Current).Select(pair => (pair.Key, (object?)pair.Value))]);
            _log.Info($"{method} {path} is answered with {status}: {exception.Message:@reason}");
        }
    }
}
