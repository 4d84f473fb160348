using Microsoft.AspNetCore.HttpOverrides;

namespace Chat;

internal static class SafeTransport
{
    private const string ContentPolicy =
        "default-src 'self'; img-src data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    /// <summary>
    /// Outside Development only HTTPS is served, and only a trusted proxy is believed when it says that a request had it.
    /// </summary>
    public static void UseSafeTransport(this WebApplication app)
    {
        bool needsHttps = !app.Environment.IsDevelopment();
        if (app.Services.GetRequiredService<ChatSettings>().TrustedProxies is { Length: > 0 } proxies)
        {
            app.UseForwardedHeaders(Trusting(proxies));
        }

        app.Use((context, next) =>
        {
            var (request, headers) = (context.Request, context.Response.Headers);
            headers.ContentSecurityPolicy = ContentPolicy;
            headers.XContentTypeOptions = "nosniff";
            headers.StrictTransportSecurity = needsHttps && request.IsHttps ? "max-age=31536000" : default;
            if (needsHttps && !request.IsHttps)
            {
                return Refuse(context, "This chat is served over HTTPS only.");
            }

            // A browser sends its cookie with a WebSocket or a form from a neighbouring site too.
            return request.Headers.Origin is [var origin] && origin != $"{request.Scheme}://{request.Host}"
                ? Refuse(context, "That came from another site.")
                : next(context);
        });
    }

    private static ForwardedHeadersOptions Trusting(string[] proxies)
    {
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (string proxy in proxies)
        {
            options.KnownIPNetworks.Add(ChatSettings.NetworkOf(proxy)!.Value);
        }

        return options;
    }

    private static Task Refuse(HttpContext context, string reason) =>
        Results.Text(reason, statusCode: StatusCodes.Status403Forbidden).ExecuteAsync(context);
}
