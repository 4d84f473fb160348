using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Springwood.Components;

// <snippet aspects-pointcut>
[assembly: Pointcut<LoggedAttribute>(Namespace = "Shelter.Billing", Type = "*Service", Method = "Charge*|Refund*")]
// </snippet>

namespace Shelter.Billing;

[Collection(typeof(OwnsStaticLoggers))]
public sealed class ComponentExamples
{
    [Fact]
    public async Task A_component_is_injected_started_and_stopped()
    {
        using var logs = LogCapture.Start();
        using (var host = await StartAsync(logs))
        {
            Assert.Equal(100, host.Services.GetRequiredService<IPantry>().Portions);
            Assert.Equal("https://vet.example/", host.Services.GetRequiredKeyedService<Uri>("vet").ToString());
            await host.StopAsync();
        }

        Assert.Contains(logs.Events, each => each.Message == "100 portions are left");
    }

    [Fact]
    public async Task A_subscriber_gets_what_is_published()
    {
        using var logs = LogCapture.Start();
        using var host = await StartAsync(logs);

        await host.Services.GetRequiredService<FrontDesk>().AdmitAsync("Hugo");

        Assert.Contains(logs.Events, each => each.Message == "A bowl for Hugo");
    }

    [Fact]
    public async Task A_job_runs_when_it_is_asked_to()
    {
        using var logs = LogCapture.Start();
        using var host = await StartAsync(logs);
        var jobs = host.Services.GetRequiredService<ScheduledJobs>();

        // <snippet schedules-run-now>
        ScheduledJob job = jobs.All.Single(each => each.Name == "stocktaking");
        JobOutcome outcome = await job.RunAsync();
        // </snippet>

        Assert.Equal((JobOutcome.Succeeded, 1), (outcome, host.Services.GetRequiredService<Stocktaking>().Runs));
    }

    [Fact]
    public void A_pointcut_advises_only_what_it_matches()
    {
        using var logs = LogCapture.Start();

        Assert.Equal(6, FeeService.ChargeFee(1) + FeeService.Refund(2) + FeeService.Quote(3));

        string text = string.Join('\n', logs.Events.Select(each => each.Message));
        Assert.Matches("(?s)ChargeFee.*Refund", text);
        Assert.DoesNotContain("Quote", text, StringComparison.Ordinal);
    }

    private static async Task<IHost> StartAsync(LogCapture logs)
    {
        var builder = Host.CreateApplicationBuilder();
        builder.AddSpringwood();
        builder.Logging.AddCapture(logs);
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}

public interface IPantry
{
    int Portions { get; }
}

// <snippet components-first>
[Component]
public sealed class Pantry(ILogger log, [Value("Pantry:Shelves", Default = "4")] int shelves) : IPantry
{
    public int Portions { get; private set; }

    [PostConstruct]
    private void Fill() => Portions = shelves * 25;

    [PreDestroy]
    private void Close() => log.Info($"{Portions} portions are left");
}
// </snippet>

// <snippet components-factory>
[Configuration]
public sealed class Addresses
{
    [Factory("vet")]
    public static Uri Vet([Value("Vet:Host", Default = "vet.example")] string host) => new($"https://{host}");
}
// </snippet>

// <snippet events-first>
public sealed record DogArrived(string Name);

[Component]
public sealed class FrontDesk(IEventBus events)
{
    public async Task AdmitAsync(string name) => await events.PublishAsync(new DogArrived(name));
}

[Component]
public sealed class Scullery(ILogger log)
{
    [Subscribe]
    private void On(DogArrived dog) => log.Info($"A bowl for {dog.Name}");
}
// </snippet>

[Component]
public sealed class Stocktaking
{
    public int Runs { get; private set; }

    [Scheduled(FixedDelay = "24h", InitialDelay = "24h", Name = "stocktaking")]
    private void Count() => Runs++;
}

public static class FeeService
{
    public static int ChargeFee(int amount) => amount;

    public static int Refund(int amount) => amount;

    public static int Quote(int amount) => amount;
}
