using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Routing;

namespace Springwood;

/// <summary>Declares the exceptions that are a caller's fault, and no failure of the service.</summary>
public static class ExpectedExceptionExtensions
{
    private const int LastServerError = 599;

    /// <summary>
    /// Declares a class of exception, and those derived from it, as expected in this host. <c>[Logged]</c> logs it as a warning
    /// at most, it does not have the flight recorder write, and a request that it ends is answered with a status and no error id.
    /// </summary>
    /// <param name="services">A host's services.</param>
    /// <param name="status">The HTTP status, from 400 to 499. gRPC gets the code that stands for it.</param>
    public static IServiceCollection AddExpectedException<TException>(
        this IServiceCollection services, int status = (int)HttpStatusCode.BadRequest)
        where TException : Exception
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(status, (int)HttpStatusCode.BadRequest);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(status, (int)HttpStatusCode.InternalServerError);
        return services.AddExpectedException<TException>(_ => status);
    }

    /// <summary>
    /// Declares a class of exception whose instances differ. One with a status of 500 or more is still a failure.
    /// </summary>
    /// <param name="services">A host's services.</param>
    /// <param name="statusOf">Gives the HTTP status, from 400 to 599. It may be called several times for one exception.</param>
    public static IServiceCollection AddExpectedException<TException>(
        this IServiceCollection services, Func<TException, int> statusOf)
        where TException : Exception
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(statusOf);
        return services.AddSingleton(
            new ExpectedException(typeof(TException), exception => Checked(statusOf((TException)exception), typeof(TException))));
    }

    // An unset status of 0, or one of 200, would tell the caller that all went well.
    private static int Checked(int status, Type declared) => status is >= (int)HttpStatusCode.BadRequest and <= LastServerError
        ? status
        : throw new InvalidOperationException(
            $"The function of AddExpectedException<{declared.Name}> returned {status}. Return a status from 400 to 599.");
}
