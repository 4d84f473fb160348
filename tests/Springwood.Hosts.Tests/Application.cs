using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Configuration;

namespace Springwood.Hosts.Tests;

/// <summary>
/// The application with a Startup class, on a real Kestrel on loopback, with its captured logs and its log file.
/// </summary>
internal sealed class Application : WebApplicationFactory<Program>
{
    private readonly TempFolder _folder = new();
    private readonly string[] _settings;

    public Application(params string[] settings)
    {
        _settings = settings;
        Logs.Dispose();
    }

    public LogCapture Logs { get; } = LogCapture.Start();

    public Action<IServiceCollection> Replace { get; init; } = _ => { };

    public Uri Address { get; private set; }

    public string FileText => File.ReadAllText(_folder["app.log"]);

    public Application Start(HttpProtocols protocols = HttpProtocols.Http1)
    {
        UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, endpoint => endpoint.Protocols = protocols));
        using var client = CreateClient();
        Address = client.BaseAddress;
        return this;
    }

    public CapturedEvent Line(string message) => Logs.Logged().WithMessage(message).Once();

    public CapturedEvent AwaitLine(string start)
    {
        var query = Logs.Logged().Where(line => line.Message.StartsWith(start, StringComparison.Ordinal));
        Eventually.True(() => query.Events.Count > 0, start);
        return query.Once();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        _folder.Dispose();
    }

    protected override void ConfigureWebHost(IWebHostBuilder builder) => builder
        .UseEnvironment("Production")
        .UseStaticWebAssets()
        .ConfigureAppConfiguration(settings => settings.AddCommandLine(
        [
            "Springwood:Logging:Appenders:file:Type=File",
            $"Springwood:Logging:Appenders:file:File={_folder["app.log"]}",
            "Springwood:Web:UserName=true",
            .. _settings.Select(setting => "Springwood:" + setting),
        ]))
        .ConfigureLogging(logging => logging.ClearProviders().AddCapture(Logs))
        .ConfigureServices(services => services.AddDataProtection().UseEphemeralDataProtectionProvider())
        .ConfigureTestServices(Replace);
}
