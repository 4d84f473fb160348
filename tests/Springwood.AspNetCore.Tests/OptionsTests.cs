using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Springwood.AspNetCore.Tests;

public sealed class OptionsTests
{
    [Theory]
    [InlineData("CompletionLine=yes", "Springwood:Web:CompletionLine is \"yes\". Set it to true or false.")]
    [InlineData("Headers=true", "Springwood:Web:Headers is \"true\", but it is not a switch")]
    [InlineData("Headers=User Agent", "\"User Agent\", which is not a header name")]
    [InlineData("RequestIdHeader=", "Springwood:Web:RequestIdHeader has \"\"")]
    [InlineData("QueryValues:id=requestId", "Springwood:Web:QueryValues:id has the context key \"requestId\"")]
    [InlineData("Baggage=a=b", "not a W3C baggage key")]
    [InlineData("Baggage:Keys=a", "has the entry \"Keys\". Give a list")]
    public async Task A_bad_value_stops_start_up_and_names_the_setting(string setting, string message)
    {
        var error = await Assert.ThrowsAsync<OptionsValidationException>(() =>
            new Service { Settings = [setting] }.StartAsync(_ => { }));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public async Task An_unknown_setting_is_reported_with_the_one_that_was_meant()
    {
        await using var service = await new Service { Settings = ["CompletonLine=true"] }.StartAsync(_ => { });

        Assert.Contains(StatusChannel.Process.Recent, message =>
            message is { Level: StatusLevel.Warning, Place.Source: "Springwood:Web:CompletonLine" }
            && message.Text.Contains("Did you mean \"CompletionLine\"?", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Code_wins_over_configuration_even_before_the_line()
    {
        await using var service = await new Service
        {
            Settings = ["RequestIdHeader=X-File"],
            Before = builder => builder.Services.Configure<SpringwoodWebOptions>(options => options.RequestIdHeader = "X-Code"),
        }.StartAsync(_ => { });

        Assert.True((await service.GetAsync("/")).Headers.Contains("X-Code"));
    }

    [Fact]
    public async Task The_web_part_is_harmless_in_a_host_without_a_server()
    {
        using var root = new TempFolder();
        Service.KeepOffTheConsole(root);
        using var logs = LogCapture.Start();
        var builder = Host.CreateApplicationBuilder(
            new HostApplicationBuilderSettings { EnvironmentName = "Development", ContentRootPath = root.Root });
        builder.Logging.ClearProviders().AddCapture(logs);
        builder.AddSpringwood();
        using var host = builder.Build();

        await host.StartAsync();
        await host.StopAsync();

        logs.Logged(LogLevel.Information).From("Microsoft.Hosting.Lifetime").AtLeastOnce();
        logs.Logged(LogLevel.Error).Never();
    }
}
