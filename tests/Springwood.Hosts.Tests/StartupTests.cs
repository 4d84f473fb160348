using System.Net.Http.Json;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;

namespace Springwood.Hosts.Tests;

public sealed class StartupTests
{
    [Fact]
    public async Task A_request_has_its_id_and_components_and_goes_to_the_engine()
    {
        await using var app = new Application();

        using var response = await app.CreateClient().GetAsync("/do/feed");

        Assert.Equal("kibble", await response.Content.ReadAsStringAsync());
        Assert.Equal(response.Headers.GetValues("X-Request-ID").Single(), app.Line("Doing feed").Context["requestId"]);
        Assert.Contains("Doing feed", app.FileText);
    }

    [Fact]
    public async Task The_job_of_a_service_that_the_Startup_class_registers_runs()
    {
        await using var app = new Application().Start();

        Assert.Equal("Pantry.Count", app.AwaitLine("Counted the pantry").Context["jobName"]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_test_replaces_a_component(bool removesFirst)
    {
        await using var app = new Application
        {
            Replace = services => (removesFirst ? services.RemoveAll<IFood>() : services).AddSingleton<IFood, Bone>(),
        };

        Assert.Equal("bone", await app.CreateClient().GetStringAsync("/do/feed"));
    }

    [Fact]
    public async Task A_crash_is_found_by_the_id_in_its_answer()
    {
        await using var app = new Application();

        using var response = await app.CreateClient().GetAsync("/do/crash");

        string id = (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("errorId").GetString();
        app.Logs.Logged(LogLevel.Error).WithContext("errorId", id).WithException<IOException>().Once();
    }

    [Fact]
    public async Task A_page_has_the_marks_of_its_handler_and_of_its_bound_properties()
    {
        await using var app = new Application();
        var client = app.CreateClient(new() { HandleCookies = false });
        client.DefaultRequestHeaders.Add("Cookie", "user=keeper");

        Assert.Contains("open", await client.GetStringAsync("/dog?what=unlock&dogId=7&breed=pug"));

        app.Logs.Logged().WithMessage("Doing unlock")
            .WithContext("dogId", 7).WithContext("breed", "pug").WithContext("userName", "keeper").Once();
    }

    [Fact]
    public async Task A_worker_gets_its_settings_and_the_appenders_of_every_call()
    {
        using var folder = new TempFolder();
        var builder = new HostBuilder()
            .UseContentRoot(folder.Root)
            .UseSpringwood()
            .ConfigureAppConfiguration(settings => settings.AddCommandLine(
            [
                "Springwood:Components:Enabled=false",
                "Springwood:Logging:Appenders:file:Type=File",
                $"Springwood:Logging:Appenders:file:File={folder["app.log"]}",
            ]))
            .UseSpringwood(log => log.Level("quiet", LogLevel.Error));

        using (var host = builder.Build())
        {
            await host.StartAsync();
            var loggers = host.Services.GetRequiredService<ILoggerFactory>();
            loggers.CreateLogger("loud").Info($"Heard");
            loggers.CreateLogger("quiet").Info($"Unheard");
        }

        Assert.Single(File.ReadLines(folder["app.log"]), line => line.Contains("heard", StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData(true, "bone")]
    [InlineData(false, "kibble")]
    public void Components_stand_where_the_call_is_in_the_chain(bool isFirst, string food)
    {
        var builder = new HostBuilder().ConfigureHostConfiguration(settings => settings.AddCommandLine(
            ["applicationName=Springwood.Classic", "Springwood:Logging:Enabled=false"]));
        if (isFirst)
        {
            builder.UseSpringwood();
        }

        using var host = builder.ConfigureServices(services => services.AddSingleton<IFood, Bone>()).UseSpringwood().Build();

        using var scope = host.Services.CreateScope();
        Assert.Equal(food, scope.ServiceProvider.GetRequiredService<Keeper>().Do("feed"));
    }

    [Fact]
    public async Task The_host_of_a_minimal_builder_takes_the_same_call()
    {
        using var logs = LogCapture.Start();
        var builder = WebApplication.CreateBuilder(
            ["--urls=http://127.0.0.1:0", "--applicationName=Springwood.Classic", "--Springwood:Logging:Enabled=false"]);
        builder.Logging.ClearProviders().AddCapture(logs);
        builder.Host.UseSpringwood();
        await using var app = builder.Build();
        app.MapGet("/", () => Mdc.Get("requestId"));
        await app.StartAsync();
        using var client = new HttpClient();

        using var response = await client.GetAsync(app.Urls.Single());

        Assert.Equal(response.Headers.GetValues("X-Request-ID").Single(), await response.Content.ReadAsStringAsync());
    }

    private sealed class Bone : IFood
    {
        public string Name => "bone";
    }
}
