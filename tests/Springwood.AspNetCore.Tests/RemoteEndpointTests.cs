using System.ComponentModel.DataAnnotations;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Authorization;

namespace Springwood.AspNetCore.Tests;

public sealed record Resident(string Name, int Age);

// <snippet brokers-remote>
[RemoteEndpoint]
public interface IKennel
{
    Task<Resident> FindAsync(int dogId, string name = "Hugo", CancellationToken cancellationToken = default);

    [Authorize("Operators")]
    ValueTask CloseAsync();
}
// </snippet>

public class RemoteEndpointTests
{
    private readonly TaskCompletionSource _entered = new();
    private readonly TaskCompletionSource _cancelled = new();

    [Fact]
    public async Task The_side_without_an_implementation_gets_a_client_and_its_context_crosses()
    {
        await using var server = await StartServerAsync();
        await using var caller = await StartCallerAsync(server);

        var answer = await caller.GetAsync("/dogs/7", ("X-Request-ID", "r-7"));

        Assert.Equal("Resident { Name = Hugo, Age = 7 }", await answer.Content.ReadAsStringAsync());
        Assert.Equal(nameof(Kennel), await server.Client.GetStringAsync("/injected"));
        server.Logs.Logged().WithMessage("Looking").WithContext("requestId", "r-7").WithContext("tenant", "north").Once();
    }

    [Fact]
    public async Task A_hub_calls_id_crosses_beside_its_connections()
    {
        await using var server = await StartServerAsync();
        IKennel kennel = null;
        await using var caller = await StartCallerAsync(server, app => kennel = app.Services.GetRequiredService<IKennel>());

        using (Mdc.Push(("requestId", "connection"), ("runId", "call")))
        {
            await kennel.FindAsync(7);
        }

        server.Logs.Logged().WithMessage("Looking").WithContext("requestId", "connection").WithContext("runId", "call").Once();
    }

    [Fact]
    public async Task A_failure_has_one_error_id_on_both_sides_and_in_the_answer()
    {
        await using var server = await StartServerAsync();
        await using var caller = await StartCallerAsync(server);

        string body = await (await caller.GetAsync("/dogs/13")).Content.ReadAsStringAsync();
        string errorId = (string)JsonNode.Parse(body)["errorId"];

        server.Logs.Logged(LogLevel.Error).WithException<IOException>().WithContext("errorId", errorId).Once();
        var failure = (RemoteCallException)caller.Logs.Logged(LogLevel.Error).WithContext("errorId", errorId).Once().Exception;
        Assert.Equal((errorId, HttpStatusCode.InternalServerError), (failure.ErrorId, failure.StatusCode));
        Assert.DoesNotContain("bowl", failure.Message);
    }

    [Fact]
    public async Task Cancellation_invalid_arguments_and_refusals_cross()
    {
        await using var server = await StartServerAsync();
        IKennel kennel = null;
        await using var caller = await StartCallerAsync(server, app => kennel = app.Services.GetRequiredService<IKennel>());
        using var cancel = new CancellationTokenSource();

        var waiting = kennel.FindAsync(0, cancellationToken: cancel.Token);
        await _entered.Task;
        await cancel.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        await _cancelled.Task.WaitAsync(TimeSpan.FromSeconds(60));
        Assert.Equal(["dogId"], (await Assert.ThrowsAsync<RemoteCallException>(() => kennel.FindAsync(-1))).Errors.Keys);
        Assert.Equal(HttpStatusCode.Unauthorized,
            (await Assert.ThrowsAsync<RemoteCallException>(() => kennel.CloseAsync().AsTask())).StatusCode);
    }

    [Theory]
    [InlineData("FindAsync", """{"DOGID":3,"newer":true}""", 200, """{"name":"Hugo","age":3}""")]
    [InlineData("FindAsync", "{}", 400, "dogId")]
    [InlineData("FindAsync", """{"dogId":"three"}""", 400, "dogId")]
    [InlineData("FindAsync", """{"dogId":3,"\ud800":1}""", 400, "Unicode")]
    [InlineData("FindAsync", "[", 400, "detail")]
    [InlineData("CloseAsync", "{}", 204, "")]
    public async Task The_other_side_speaks_plain_JSON(string method, string body, int status, string part)
    {
        await using var server = await StartServerAsync();
        server.Client.DefaultRequestHeaders.Add("User", "ann");

        var answer = await server.Client.PostAsync($"/remote/Kennel/{method}", new StringContent(body, null, "application/json"));

        Assert.Equal(status, (int)answer.StatusCode);
        Assert.Contains(part, await answer.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_missing_address_or_implementation_is_named()
    {
        await using var service = await new Service().StartAsync(app =>
        {
            Assert.Contains(
                "Springwood:Remote:Kennel", Assert.Throws<InvalidOperationException>(app.Services.GetService<IKennel>).Message);
            Assert.Contains(
                "no implementation", Assert.Throws<InvalidOperationException>(app.MapRemoteEndpoint<IKennel>).Message);
            Assert.Contains("nothing to expose", Assert.Throws<InvalidOperationException>(app.MapRemoteEndpoints).Message);
        });
    }

    [Fact]
    public async Task One_line_exposes_each_implemented_endpoint_under_the_same_authorization()
    {
        await using var server = await new Service
        {
            After = builder =>
            {
                PageService.AddUsers(builder);
                builder.Services.AddScoped<IKennel>(_ => new Kennel(_entered, _cancelled));
            },
        }.StartAsync(app =>
        {
            // <snippet brokers-expose-all>
            app.MapRemoteEndpoints().RequireAuthorization();
            // </snippet>
        });

        async Task<int> StatusAsync(string method, string user)
        {
            server.Client.DefaultRequestHeaders.Remove("User");
            server.Client.DefaultRequestHeaders.Add("User", user is null ? [] : [user]);
            return (int)(await server.Client.PostAsJsonAsync($"/remote/Kennel/{method}", new { dogId = 3 })).StatusCode;
        }

        Assert.Equal(401, await StatusAsync("FindAsync", null));
        Assert.Equal(200, await StatusAsync("FindAsync", "bob"));
        Assert.Equal(403, await StatusAsync("CloseAsync", "bob"));
        Assert.Equal(204, await StatusAsync("CloseAsync", "ann"));
    }

    private static Task<Service> StartCallerAsync(Service server, Action<WebApplication> more = null) => new Service
    {
        Settings = ["Baggage:0=tenant"],
        Before = builder =>
        {
            builder.Configuration["Springwood:Remote:Kennel"] = server.Client.BaseAddress.ToString();
            builder.Services.AddHttpClient("Kennel")
                .ConfigurePrimaryHttpMessageHandler(() => new SocketsHttpHandler { UseProxy = false });
        },
    }.StartAsync(app =>
    {
        app.MapGet("/dogs/{id}",
            async (int id, IKennel kennel) => (await Mdc.With(("tenant", "north"), () => kennel.FindAsync(id))).ToString());
        more?.Invoke(app);
    });

    private Task<Service> StartServerAsync() => new Service
    {
        Settings = ["Baggage:0=tenant"],
        After = builder =>
        {
            PageService.AddUsers(builder);
            builder.Services.AddScoped<IKennel>(_ => new Kennel(_entered, _cancelled));
        },
    }.StartAsync(app =>
    {
        // <snippet brokers-expose>
        app.MapRemoteEndpoint<IKennel>();
        // </snippet>
        app.MapGet("/injected", (IKennel kennel) => kennel.GetType().Name);
    });

    internal sealed class Kennel(TaskCompletionSource entered, TaskCompletionSource cancelled) : IKennel
    {
        [Validated]
        public async Task<Resident> FindAsync([Range(0, 99)] int dogId, string name, CancellationToken cancellationToken)
        {
            Service.Log.Info("Looking");
            using var watch = cancellationToken.Register(() => cancelled.TrySetResult());
            entered.TrySetResult();
            await Task.Delay(dogId == 0 ? -1 : 0, cancellationToken);
            return dogId == 13 ? throw new IOException("The bowl is empty") : new(name, dogId);
        }

        public ValueTask CloseAsync() => default;
    }
}
