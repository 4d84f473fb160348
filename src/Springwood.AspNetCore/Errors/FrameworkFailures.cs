namespace Springwood.AspNetCore.Errors;

/// <summary>
/// Reviews the exceptions that ASP.NET Core itself logs in a request. Each error gets an id, unless the exception has an answer
/// of its own; that one is logged as it is answered.
/// </summary>
internal sealed class FrameworkFailures(SpringwoodWebOptions options, Func<MdcUnit, Exception, bool> willAnswer)
    : IFailureReview
{
    // It logs before it asks its filters.
    private static readonly string DeveloperPage =
        typeof(Microsoft.AspNetCore.Diagnostics.DeveloperExceptionPageMiddleware).FullName!;

    public LogLevel Review(MdcUnit unit, string loggerName, LogLevel level, Exception exception)
    {
        if (level == LogLevel.Error && loggerName == DeveloperPage && willAnswer(unit, exception))
        {
            return LogLevel.Debug;
        }

        if (options.ErrorIds && level >= LogLevel.Error && IsPlatform(loggerName))
        {
            ErrorIds.For(exception);
        }

        return level;
    }

    public int? StatusOf(Exception exception) => options.ProblemFor(exception)?.Status;

    private static bool IsPlatform(string loggerName) =>
        loggerName.StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal)
        || loggerName.StartsWith("Grpc.AspNetCore.", StringComparison.Ordinal)
        || loggerName.StartsWith("System.Net.Http.", StringComparison.Ordinal);
}
