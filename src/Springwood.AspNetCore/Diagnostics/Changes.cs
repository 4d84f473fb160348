using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Springwood.Events;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>
/// What all requests that change something share: they come from no other site, and are logged with their user.
/// </summary>
internal sealed class Changes(LogEngine engine, ILoggerFactory loggers)
{
    private const int MaxBody = 16 * 1024;
    private const int MaxText = 1000;

    private readonly ILogger _log = loggers.CreateLogger(WebLoggers.Diagnostics);

    public static RequestDelegate Guarded(Action<HttpContext, JsonElement> change) => Guarded((context, body) =>
    {
        change(context, body);
        return Task.CompletedTask;
    });

    public static RequestDelegate Guarded(Func<HttpContext, JsonElement, Task> change) => async context =>
    {
        // A form of another site cannot send this type, and a script there that may through CORS is told by its headers.
        if (IsCrossSite(context.Request))
        {
            await JsonAnswer.RefuseAsync(context, StatusCodes.Status403Forbidden, "A change cannot come from another site.");
            return;
        }

        if (!context.Request.HasJsonContentType())
        {
            await JsonAnswer.RefuseAsync(
                context, StatusCodes.Status415UnsupportedMediaType, "Send the body as application/json.");
            return;
        }

        try
        {
            if (context.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } limit)
            {
                limit.MaxRequestBodySize = MaxBody;
            }

            using var body = await JsonDocument.ParseAsync(context.Request.Body, cancellationToken: context.RequestAborted);
            await change(context, body.RootElement.ValueKind == JsonValueKind.Object
                ? body.RootElement
                : throw new FormatException("The body must be an object."));
            context.Response.StatusCode = StatusCodes.Status204NoContent;
        }
        catch (Exception exception)
            when (exception is JsonException or FormatException or InvalidOperationException or BadHttpRequestException)
        {
            await JsonAnswer.RefuseAsync(
                context,
                (exception as BadHttpRequestException)?.StatusCode ?? StatusCodes.Status400BadRequest,
                exception.Message);
        }
    };

    /// <summary>A member of the body as text; null if it is missing or null.</summary>
    public static string? Text(JsonElement body, string name) =>
        !body.TryGetProperty(name, out var value) ? null : value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.String or JsonValueKind.Number when value.ToString() is { Length: <= MaxText } text => text,
            _ => throw new FormatException($"\"{name}\" must be text of at most {MaxText} characters."),
        };

    /// <summary>A member that is left out has a meaning, so a misspelt one must not pass for that.</summary>
    public static void AllowOnly(JsonElement body, string hint, params string[] names)
    {
        if (body.EnumerateObject().Select(member => member.Name).Except(names).FirstOrDefault() is { } stray)
        {
            throw new FormatException($"There is no member \"{stray}\". {hint}");
        }
    }

    public static LogLevel? Level(JsonElement body, string name) => Text(body, name) is not { } text ? null
        : LevelNames.TryParse(text, out var level) ? level
        : throw new FormatException($"\"{name}\" must be one of TRACE, DEBUG, INFO, WARN, ERROR, FATAL and OFF.");

    /// <summary>Logs a change, whatever the levels now are, so that none can hide itself.</summary>
    public void Log(HttpContext context, string change)
    {
        string user = context.User.Identity is { IsAuthenticated: true } identity
            ? identity.Name ?? context.User.FindFirst("sub")?.Value
                ?? context.User.FindFirst(System.Security.Claims.ClaimTypes.NameIdentifier)?.Value ?? "(unnamed)"
            : "(anonymous)";
        var ours = engine.Running.GetLogger(WebLoggers.Diagnostics);
        _log.Warn($"{user} {change}");

        // A warning that only the recorder takes counts as enabled.
        if (!ours.IsEnabled(LogLevel.Warning) || ours is Logging.Engine.EngineLogger { Route.Level: > LogLevel.Warning })
        {
            ours.Write(
                new LogEvent(default, LogLevel.Warning, ours.Name, $"{user} {change}", Mdc.Current) { IsWanted = true },
                LoggingThread.Current);
        }
    }

    private static bool IsCrossSite(HttpRequest request) => request.Headers["Sec-Fetch-Site"] is [var site]
        ? site is not ("same-origin" or "none")
        : request.Headers.Origin is [var origin]
            && !(Uri.TryCreate(origin, UriKind.Absolute, out var from)
                && from.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase));
}
