using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;

namespace Springwood.Cluster.Tests;

public sealed class SharedLevelTests(RabbitMq rabbit, KafkaCluster kafka)
{
    [Theory]
    [InlineData("RabbitMQ")]
    [InlineData("Kafka")]
    public async Task A_level_reaches_an_instance_that_starts_later(string broker)
    {
        using var folder = new TempFolder();
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        string topic = $"levels-{Guid.NewGuid():N}";
        await using var first = await StartAsync("first");
        string logger = $"{first.Urls.Single()}/springwood/loggers/Shelter";

        var answer = await client.PostAsJsonAsync(logger, new { configuredLevel = "DEBUG", scope = "all" });
        Assert.Equal("", await answer.Content.ReadAsStringAsync());
        await using var second = await StartAsync("second");

        Eventually.True(
            () => JsonNode.Parse(client.GetStringAsync(logger).GetAwaiter().GetResult())["holdsFor"].AsArray().Count == 2,
            "both instances to confirm it");
        Assert.Equal(LogLevel.Debug, second.Services.GetRequiredService<LogEngine>().GetLevel("Shelter").Effective);
        await Task.WhenAll(first.StopAsync(), second.StopAsync());

        async Task<WebApplication> StartAsync(string instance)
        {
            var builder = WebApplication.CreateBuilder(new WebApplicationOptions
            {
                EnvironmentName = "Development",
                ContentRootPath = folder.Root,
                ApplicationName = "Springwood.Cluster.Tests",
                Args =
                [
                    $"--Springwood:Logging:Instance={instance}", "--Springwood:Logging:Root=Warning",
                    $"--Springwood:RabbitMQ:Uri={rabbit.Address}", $"--Springwood:Kafka:Servers={kafka.Servers}",
                ],
            });
            builder.WebHost.UseUrls("http://127.0.0.1:0");
            builder.AddSpringwood();
            builder.Services.AddComponents(options => options.Exclude(_ => true)).AddSharedLevelsThroughBroker(broker, topic);
            var app = builder.Build();
            app.MapSpringwood();
            await app.StartAsync();
            return app;
        }
    }
}
