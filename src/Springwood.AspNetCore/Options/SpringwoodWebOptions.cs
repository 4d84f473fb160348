using Microsoft.AspNetCore.Mvc;

namespace Springwood;

/// <summary>
/// What Springwood does with each request. It is read once, at start-up, from the section <c>Springwood:Web</c> and
/// then from <c>services.Configure&lt;SpringwoodWebOptions&gt;</c>.
/// </summary>
public sealed class SpringwoodWebOptions
{
    /// <summary>Whether Springwood takes any part in requests. On by default.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>Whether each request has the context key <c>requestId</c>. On by default.</summary>
    public bool RequestId { get; set; } = true;

    /// <summary>The header that carries the request id, in and out. <c>X-Request-ID</c> by default.</summary>
    public string RequestIdHeader { get; set; } = "X-Request-ID";

    /// <summary>Whether a short and plain id from the caller is used in place of a new one. On by default.</summary>
    public bool AcceptRequestId { get; set; } = true;

    /// <summary>Whether the response carries the request id. On by default.</summary>
    public bool EchoRequestId { get; set; } = true;

    /// <summary>Request headers to add to the context: the header's name, and the context key for it.</summary>
    public IDictionary<string, string> Headers { get; } = NewMap();

    /// <summary>Route values to add to the context: the route parameter's name, and the context key for it.</summary>
    public IDictionary<string, string> RouteValues { get; } = NewMap();

    /// <summary>Query values to add to the context: the query parameter's name, and the context key for it.</summary>
    public IDictionary<string, string> QueryValues { get; } = NewMap();

    /// <summary>Whether the authenticated user's name is added as <c>userName</c>. Off by default.</summary>
    public bool UserName { get; set; }

    /// <summary>Whether <c>[Mdc]</c> on endpoint and action parameters, and on their models, enriches. On by default.</summary>
    public bool MdcParameters { get; set; } = true;

    /// <summary>Whether each request ends with a line of its method, route, status and time. Off by default.</summary>
    public bool CompletionLine { get; set; }

    /// <summary>
    /// Paths, such as <c>/health</c>, under which a request has a completion line only if its status is 500 or more.
    /// </summary>
    public IList<string> CompletionLineExcludes { get; } = [];

    /// <summary>
    /// The completion line's level by status (<c>404</c>) or class of status (<c>5xx</c>). Any other is Information.
    /// </summary>
    public IDictionary<string, LogLevel> CompletionLineLevels { get; } =
        new Dictionary<string, LogLevel>(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether an unhandled exception gets an <c>errorId</c>, in its event and its response. On by default.</summary>
    public bool ErrorIds { get; set; } = true;

    /// <summary>The context keys that are read from incoming W3C baggage and sent with <c>HttpClient</c> calls.</summary>
    public IList<string> Baggage { get; } = [];

    internal Dictionary<Type, Func<Exception, ProblemDetails>> Mappings { get; } = new()
    {
        [typeof(ArgumentValidationException)] = static exception =>
            new HttpValidationProblemDetails(((ArgumentValidationException)exception).Errors)
            {
                Status = StatusCodes.Status400BadRequest,
            },
        [typeof(AccessDeniedException)] = static exception => new()
        {
            Status = ((AccessDeniedException)exception).HasUser
                ? StatusCodes.Status403Forbidden
                : StatusCodes.Status401Unauthorized,
        },
    };

    /// <summary>
    /// Answers an unhandled exception of this class, or of a derived one, with a status and nothing of the exception.
    /// </summary>
    public SpringwoodWebOptions MapException<TException>(int status)
        where TException : Exception => MapException<TException>(_ => new ProblemDetails { Status = status });

    /// <summary>
    /// Answers an unhandled exception of this class, or of a derived one, with the problem that a function makes of it.
    /// </summary>
    public SpringwoodWebOptions MapException<TException>(Func<TException, ProblemDetails> describe)
        where TException : Exception
    {
        ArgumentNullException.ThrowIfNull(describe);
        Mappings[typeof(TException)] = exception => describe((TException)exception);
        return this;
    }

    /// <summary>
    /// The problem that answers an exception, which always has a status. Null if the exception is not mapped, or if its function
    /// throws, which is reported on the status channel.
    /// </summary>
    public ProblemDetails? ProblemFor(Exception exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        try
        {
            var problem = MappingFor(exception)?.Invoke(exception);
            problem?.Status ??= StatusCodes.Status400BadRequest;
            return problem;
        }
        catch (Exception failure)
        {
            // Thrown on, it would take the place of the exception that the log is there for.
            StatusChannel.Process.ReportFault($"The status of a {exception.GetType()} could not be found.", failure);
            return null;
        }
    }

    private Func<Exception, ProblemDetails>? MappingFor(Exception exception)
    {
        for (var type = exception.GetType(); type is not null && Enabled; type = type.BaseType)
        {
            if (Mappings.TryGetValue(type, out var map))
            {
                return map;
            }
        }

        return null;
    }

    private static Dictionary<string, string> NewMap() => new(StringComparer.OrdinalIgnoreCase);
}
