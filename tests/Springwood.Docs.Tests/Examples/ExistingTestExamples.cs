using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.TestHost;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Moq;

namespace Shelter;

/// <summary>Sentry's hub is the process's, and so is the host that advice falls back on.</summary>
[CollectionDefinition(nameof(WebExamples), DisableParallelization = true)]
public sealed class WebExamples;

[Collection(nameof(WebExamples))]
public sealed class ExistingTestExamples
{
    [Fact]
    public void A_mock_gets_an_interpolated_call_once_it_is_enabled()
    {
        // <snippet testing-mock>
        var logger = new Mock<ILogger<Feeder>>();
        logger.Setup(log => log.IsEnabled(It.IsAny<LogLevel>())).Returns(true);

        new Feeder(logger.Object).Feed("Hugo");         // calls log.Info($"Fed {dog}")

        logger.Verify(log => log.Log(
            LogLevel.Information,
            It.IsAny<EventId>(),
            It.Is<It.IsAnyType>((state, _) => state.ToString() == "Fed Hugo"),
            null,
            It.IsAny<Func<It.IsAnyType, Exception, string>>()));
        // </snippet>
    }

    [Fact]
    public void A_mock_that_is_not_enabled_is_only_asked()
    {
        var logger = new Mock<ILogger<Feeder>>();

        new Feeder(logger.Object).Feed("Hugo");

        Assert.Equal(nameof(ILogger.IsEnabled), Assert.Single(logger.Invocations).Method.Name);
    }

    [Fact]
    public async Task An_object_of_a_stock_provider_is_told_its_scope()
    {
        var services = InMemory();
        // <snippet testing-stock-provider>
        await using var provider = services.BuildServiceProvider();
        await using var scope = provider.CreateAsyncScope();
        using var _ = Advice.Use(scope.ServiceProvider);

        await scope.ServiceProvider.GetRequiredService<Intake>().AdmitAsync("Hugo");    // [Transactional]
        // </snippet>

        Assert.Equal(["Hugo"], NamesIn(provider));
    }

    [Fact]
    public async Task Without_that_the_error_names_both_fixes()
    {
        await using var provider = InMemory().BuildServiceProvider();
        await using var scope = provider.CreateAsyncScope();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            () => scope.ServiceProvider.GetRequiredService<Intake>().AdmitAsync("Hugo"));

        Assert.Contains("BuildSpringwoodProvider()", error.Message);
        Assert.Contains("Advice.Use(scope.ServiceProvider)", error.Message);
    }

    [Fact]
    public async Task The_in_memory_database_saves_and_runs_every_propagation_but_nested()
    {
        await using var provider = InMemory().BuildSpringwoodProvider();
        await using var scope = provider.CreateAsyncScope();
        var intake = scope.ServiceProvider.GetRequiredService<Intake>();

        await intake.AdmitAsync("a", async () =>
        {
            await intake.AdmitAsync("b");
            await intake.AdmitApartAsync("c");
            await intake.AdmitOutsideAsync("d");
        });
        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            () => intake.AdmitAsync("saved", () => intake.AdmitNestedAsync("never")));
        await Assert.ThrowsAsync<IOException>(() => intake.AdmitAsync("unsaved", () => throw new IOException()));
        await intake.AdmitAsync("e");

        Assert.Contains("UseSqlite", error.Message);
        Assert.Equal(["a", "b", "c", "d", "e", "saved"], NamesIn(provider));
    }

    [Fact]
    public async Task The_in_memory_database_as_it_comes_names_the_setting_that_it_needs()
    {
        await using var provider = new ServiceCollection().AddScoped<Intake>().AddTransactions<Kennels>()
            .AddDbContext<Kennels>(options => options.UseInMemoryDatabase("strict")).BuildSpringwoodProvider();
        await using var scope = provider.CreateAsyncScope();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            () => scope.ServiceProvider.GetRequiredService<Intake>().AdmitAsync("Hugo"));

        Assert.Contains(".ConfigureWarnings(w => w.Ignore(InMemoryEventId.TransactionIgnoredWarning))", error.Message);
    }

    [Fact]
    public async Task A_test_server_answers_500_and_the_capture_has_the_exception()
    {
        using var logs = LogCapture.Start();
        await using var app = await StartAsync(builder => builder.Logging.AddCapture(logs));
        using var client = app.GetTestClient();

        // <snippet testing-500>
        var response = await client.GetAsync("/crash");

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        var problem = await response.Content.ReadFromJsonAsync<ProblemDetails>();
        string errorId = $"{problem.Extensions["errorId"]}";
        logs.Logged(LogLevel.Error).WithException<IOException>().WithContext("errorId", errorId).Once();
        // </snippet>
    }

    [Fact]
    public async Task Without_error_ids_a_test_server_throws_to_its_caller()
    {
        await using var app = await StartAsync(builder =>
        {
            // <snippet testing-rethrow>
            builder.Services.Configure<SpringwoodWebOptions>(web => web.ErrorIds = false);
            // </snippet>
        });
        using var client = app.GetTestClient();

        await Assert.ThrowsAsync<IOException>(() => client.GetAsync("/crash"));
    }

    private static async Task<WebApplication> StartAsync(Action<WebApplicationBuilder> configure)
    {
        var builder = WebApplication.CreateBuilder(new WebApplicationOptions { EnvironmentName = "Testing" });
        builder.WebHost.UseTestServer();
        configure(builder.AddSpringwood());
        var app = builder.Build();
        app.MapGet("/crash", string () => throw new IOException());
        await app.StartAsync();
        return app;
    }

    private static IServiceCollection InMemory()
    {
        var services = new ServiceCollection().AddScoped<Intake>();
        string name = $"{Guid.NewGuid()}";
        // <snippet testing-in-memory>
        services.AddDbContext<Kennels>(options => options
            .UseInMemoryDatabase(name)
            .ConfigureWarnings(warnings => warnings.Ignore(InMemoryEventId.TransactionIgnoredWarning)));
        services.AddTransactions<Kennels>();
        // </snippet>
        return services;
    }

    private static string[] NamesIn(IServiceProvider provider)
    {
        using var scope = provider.CreateScope();
        return [.. scope.ServiceProvider.GetRequiredService<Kennels>().Guests.Select(guest => guest.Id).OrderBy(id => id)];
    }

    public sealed class Feeder(ILogger<Feeder> log)
    {
        public void Feed(string dog) => log.Info($"Fed {dog}");
    }

    public sealed record Guest(string Id);

    public sealed class Kennels(DbContextOptions<Kennels> options) : DbContext(options)
    {
        public DbSet<Guest> Guests => Set<Guest>();
    }

    public sealed class Intake(Kennels kennels)
    {
        [Transactional]
        public Task AdmitAsync(string dog, Func<Task> then = null)
        {
            kennels.Add(new Guest(dog));
            return then?.Invoke() ?? Task.CompletedTask;
        }

        [Transactional(Propagation.RequiresNew)]
        public Task AdmitApartAsync(string dog) => AdmitAsync(dog);

        [Transactional(Propagation.Suppress)]
        public Task AdmitOutsideAsync(string dog) => AdmitAsync(dog);

        [Transactional(Propagation.Nested)]
        public Task AdmitNestedAsync(string dog) => AdmitAsync(dog);
    }
}
