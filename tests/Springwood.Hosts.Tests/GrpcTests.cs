using Classic.Rpc;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Springwood.Hosts.Tests;

public sealed class GrpcTests : IAsyncDisposable
{
    private readonly Application _app;
    private readonly GrpcChannel _channel;
    private readonly Kennel.KennelClient _client;

    public GrpcTests()
    {
        _app = new Application("Web:CompletionLine=true", "Web:Baggage=tenant")
        {
            Replace = services => services.AddGrpcClient<Kennel.KennelClient>(client => client.Address = _app.Address),
        };
        _channel = GrpcChannel.ForAddress(_app.Start(HttpProtocols.Http2).Address);
        _client = new(_channel);
    }

    public ValueTask DisposeAsync()
    {
        _channel.Dispose();
        return _app.DisposeAsync();
    }

    [Fact]
    public async Task A_call_is_a_unit_with_its_user_and_its_marked_request()
    {
        var answer = await _client.DoAsync(new() { What = "unlock", DogId = 7 }, new Metadata { { "cookie", "user=keeper" } });

        Assert.Equal("open", answer.Text);
        var context = _app.Line("Doing unlock").Context;
        Assert.Equal("keeper", context["userName"]);
        Assert.Equal(7, context["dogId"]);
    }

    [Theory]
    [InlineData("unlock", null, StatusCode.Unauthenticated, 401)]
    [InlineData("unlock", "visitor", StatusCode.PermissionDenied, 403)]
    [InlineData("rename", null, StatusCode.InvalidArgument, 400)]
    [InlineData("miss", null, StatusCode.NotFound, 404)]
    public async Task A_refusal_has_its_status_and_is_no_error(string what, string? user, StatusCode code, int status)
    {
        Metadata headers = user is null ? [] : [new("cookie", $"user={user}")];

        var refusal = await Assert.ThrowsAsync<RpcException>(async () => await _client.DoAsync(new() { What = what }, headers));

        Assert.Equal(code, refusal.StatusCode);
        Assert.Contains($"answered {status} ({code})", _app.AwaitLine("POST ").Message);
        _app.Logs.Logged(LogLevel.Error).Never();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_crash_has_its_id_in_the_trailers(bool isStream)
    {
        var order = new Order { What = "crash" };

        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            using var watch = isStream ? _client.Watch(order) : null;
            await (watch?.ResponseStream.ReadAllAsync().ToListAsync().AsTask() ?? (Task)_client.DoAsync(order).ResponseAsync);
        });

        Assert.DoesNotContain("gate", failure.Message);
        Assert.Contains("answered 500 (Unknown)", _app.AwaitLine("POST ").Message);
        _app.Logs.Logged(LogLevel.Error).WithContext("errorId", failure.Trailers.GetValue("errorid")).Once();
    }

    [Fact]
    public async Task A_stream_that_its_client_cancels_is_no_error()
    {
        using (var call = _client.Wait(new() { What = "feed" }))
        {
            await call.ResponseStream.MoveNext();
        }

        Assert.Contains("answered 499 (Cancelled)", _app.AwaitLine("POST ").Message);
        _app.Logs.Logged(LogLevel.Error).Never();
    }

    [Fact]
    public async Task Context_crosses_a_call()
    {
        var answer = await _client.RelayAsync(new() { What = "tenant" });

        Assert.Equal("north", answer.Text);
        Assert.Equal("north", _app.Line("Doing tenant").Context["tenant"]);
    }
}
