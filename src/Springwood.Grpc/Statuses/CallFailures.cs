using Microsoft.AspNetCore.Mvc;

namespace Springwood.Grpc;

/// <summary>Gives a refused call the status that stands for its HTTP answer, and a failed one its error id.</summary>
internal sealed class CallFailures(SpringwoodWebOptions options, ILogger log)
{
    private const string ErrorIdKey = "errorId";

    // Clients limit all trailers together to 8KB, and a detail's characters may take 9 bytes each there.
    private const int LongestDetail = 700;

    /// <summary>What to throw in the exception's place, or null to let it through, which gRPC answers with Unknown.</summary>
    public RpcException? Answer(Exception exception, ServerCallContext call)
    {
        bool isCancelled =
            exception is OperationCanceledException or IOException && call.CancellationToken.IsCancellationRequested;
        if (exception is RpcException || isCancelled)
        {
            return null;
        }

        if (options.ProblemFor(exception) is not { } problem)
        {
            if (options.ErrorIds)
            {
                // gRPC logs the exception, which by then carries the id.
                call.ResponseTrailers.Add(ErrorIdKey, Mdc.ErrorIdOf(exception));
            }

            return null;
        }

        var status = CodeOf(problem.Status!.Value);
        string method = call.Method;
        if (problem.Status >= StatusCodes.Status500InternalServerError)
        {
            call.ResponseTrailers.Add(ErrorIdKey, Mdc.ErrorIdOf(exception));
            log.Error(exception, $"{method} is answered with {status}");
        }
        else
        {
            log.Info($"{method} is answered with {status}: {exception.Message:@reason}");
        }

        return new RpcException(new Status(status, DetailOf(problem)));
    }

    private static string DetailOf(ProblemDetails problem)
    {
        var errors = (problem as HttpValidationProblemDetails)?.Errors
            .Select(error => $"{error.Key}: {string.Join(' ', error.Value)}");
        string text = problem.Detail ?? string.Join(' ', errors ?? []);
        return string.Concat(text.EnumerateRunes().Take(LongestDetail).Select(rune => rune.ToString()));
    }

    private static StatusCode CodeOf(int httpStatus) => httpStatus switch
    {
        StatusCodes.Status400BadRequest or StatusCodes.Status422UnprocessableEntity => StatusCode.InvalidArgument,
        StatusCodes.Status401Unauthorized => StatusCode.Unauthenticated,
        StatusCodes.Status403Forbidden => StatusCode.PermissionDenied,
        StatusCodes.Status404NotFound or StatusCodes.Status410Gone => StatusCode.NotFound,
        StatusCodes.Status408RequestTimeout or StatusCodes.Status504GatewayTimeout => StatusCode.DeadlineExceeded,
        StatusCodes.Status409Conflict => StatusCode.Aborted,
        StatusCodes.Status413PayloadTooLarge or StatusCodes.Status429TooManyRequests => StatusCode.ResourceExhausted,
        StatusCodes.Status416RangeNotSatisfiable => StatusCode.OutOfRange,
        StatusCodes.Status499ClientClosedRequest => StatusCode.Cancelled,
        StatusCodes.Status501NotImplemented => StatusCode.Unimplemented,
        StatusCodes.Status502BadGateway or StatusCodes.Status503ServiceUnavailable => StatusCode.Unavailable,
        < StatusCodes.Status500InternalServerError => StatusCode.FailedPrecondition,
        _ => StatusCode.Internal,
    };
}
