using Microsoft.AspNetCore.Mvc;
using Springwood.Values;

namespace Springwood.AspNetCore.Errors;

/// <summary>Answers with problem details that hold nothing of the exception.</summary>
internal static class ProblemResponse
{
    /// <summary>Answers 500 with an error id.</summary>
    public static Task WriteAsync(HttpContext context, Exception exception, string errorId) =>
        WriteAsync(context, exception, new ProblemDetails
        {
            Status = StatusCodes.Status500InternalServerError,
            Extensions = { [WebKeys.ErrorId] = errorId },
        });

    public static async Task WriteAsync(HttpContext context, Exception exception, ProblemDetails problem)
    {
        // This fills in the type and title that the framework has for the status.
        int status = TypedResults.Problem(problem).StatusCode;
        var response = context.Response;
        Reset(response, status);
        await TryServiceAsync(context, exception, problem);

        // The service may also claim success and write nothing, as MVC's writer does outside an [ApiController].
        if (!Failures.CanStillAnswer(response))
        {
            return;
        }

        KeyValuePair<string, object?>[] fields =
        [
            new("type", problem.Type),
            new("title", problem.Title),
            new("status", status),
            new("detail", problem.Detail),
            new("instance", problem.Instance),
            new("errors", (problem as HttpValidationProblemDetails)?.Errors),
            .. problem.Extensions,
        ];
        var body = new LogBuffer();
        var members = fields.Where(field => field.Value is not null).DistinctBy(field => field.Key).ToDictionary();
        ObjectWalker.WriteJson(body, members, SecretRules.Current, members: true);
        Reset(response, status);
        response.ContentType = "application/problem+json";
        response.ContentLength = body.Length;
        await response.Body.WriteAsync(body.Written.ToArray());
    }

    private static void Reset(HttpResponse response, int status)
    {
        response.Clear();
        response.StatusCode = status;
        response.Headers.CacheControl = "no-cache,no-store";
    }

    /// <summary>A service that called <c>AddProblemDetails</c> gets this problem in the shape of its others.</summary>
    private static async Task TryServiceAsync(HttpContext context, Exception exception, ProblemDetails problem)
    {
        if (context.RequestServices.GetService<IProblemDetailsService>() is not { } service)
        {
            return;
        }

        try
        {
            await service.TryWriteAsync(new() { HttpContext = context, Exception = exception, ProblemDetails = problem });
        }
        catch (Exception fault) when (Failures.CanStillAnswer(context.Response))
        {
            context.RequestServices.GetRequiredService<ILoggerFactory>().CreateLogger(WebLoggers.Errors)
                .Warn(
                    fault,
                    $"The problem details service failed, so a problem of status {problem.Status:@status} gets a plain response");
        }
    }
}
