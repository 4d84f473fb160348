using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Springwood.AspNetCore.Diagnostics;
using Springwood.History;

namespace Springwood.Cli.Open;

/// <summary>
/// Serves the page under a secret path. Loopback alone would let in the machine's other users, and any site through DNS
/// rebinding. A cookie would not do either, since a browser sends it to every port.
/// </summary>
internal sealed class PageServer : IDisposable
{
    private const int SecretLength = 32;
    private const int LongestTitle = 60;

    private readonly string _secret = RandomNumberGenerator.GetHexString(SecretLength, lowercase: true);
    private readonly WebApplication _app;

    public PageServer(IPEndPoint address, string[] paths, string title, TimeZoneInfo zone)
    {
        // An empty builder reads no settings, so nothing in the folder or the environment can add an address.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(address));
        builder.Services.AddRoutingCore();
        _app = builder.Build();
        _app.Use(AdmitAsync);
        _app.UseRouting();

        var files = new CombinedHistory([new(new FileHistory(() => paths, zone) { Threads = Environment.ProcessorCount })]);
        var reach = new HistoryReach(files, files);
        string shown = title.Length <= LongestTitle ? title : title[..LongestTitle] + "…";
        _app.MapGet("/", PageFile.ServeAsync);
        _app.MapGet("/about", new AboutApi(shown, "errors", "search").GetAsync);
        new SearchApi(() => reach, TimeProvider.System) { Stopping = _app.Lifetime.ApplicationStopping }.Map(_app);
    }

    /// <summary>Returns the page's address.</summary>
    /// <exception cref="IOException">The port is taken.</exception>
    public string Start()
    {
        _app.Start();
        return $"{_app.Urls.Single()}/{_secret}/";
    }

    public void WaitForShutdown() => _app.WaitForShutdown();

    public void Dispose() => ((IDisposable)_app).Dispose();

    private Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (request.Path.Value?.Split('/', 3) is not ["", var given, .. var rest]
            || !CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(_secret)))
        {
            return JsonAnswer.RefuseAsync(
                context, StatusCodes.Status403Forbidden, "Use the whole link that springwood open printed.");
        }

        request.Path = "/" + rest.FirstOrDefault();
        return next(context);
    }
}
