using System.Diagnostics;
using OpenTelemetry.Trace;
using Springwood.Messaging;
using ThirdParty;

namespace Springwood.Components.Tests;

// A listener is the process's, and would give other tests' work an activity.
[CollectionDefinition(nameof(SpanTests), DisableParallelization = true), Collection(nameof(SpanTests))]
public sealed class SpanTests : Scene
{
    private const string Password = "woof-1234";

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_queued_event_has_a_span_under_its_publishers_and_linked_to_it(bool fails)
    {
        using var spans = new SpanRecorder("Springwood.Events");
        await using var provider = Build(typeof(Queued));
        using var publisher = new Activity("request") { TraceStateString = "a=b" }.Start();

        await provider.GetService<IEventBus>().EnqueueAsync(new Walked(fails, Password));
        await provider.StopComponentsAsync();

        var span = Assert.Single(spans.Await($"process {typeof(SpanTests)}.Walked"));
        AssertFollows(publisher, span);
        Assert.Equal(("a=b", span.Id), (span.TraceStateString, Journal.ToString()));
        AssertOutcome(span, fails);
    }

    [Fact]
    public async Task With_no_listener_and_no_trace_nothing_has_an_activity()
    {
        await using var provider = Build(typeof(Queued));

        await provider.GetService<IEventBus>().EnqueueAsync(new Walked(false, Password));
        await provider.GetService<ScheduledJobs>().All.Single().RunAsync();
        await provider.StopComponentsAsync();

        Assert.Equal("none, none", Journal.ToString());
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task Each_run_of_a_job_is_a_trace_of_its_own(bool fails)
    {
        using var spans = new SpanRecorder("Springwood.Schedules");
        Settings["Job:Rate"] = "1h";
        Settings["Job:Fails"] = $"{fails}";
        using var starting = new Activity("start").Start();
        await using var provider = Build(typeof(Queued));

        var span = Assert.Single(spans.Await("Walker.Sweep"));

        Assert.NotEqual(starting.TraceId, span.TraceId);
        Assert.Equal(span.Id, Journal.ToString());
        Assert.Matches(@"^\w{16}$", (string)span.GetTagItem("runId"));
        AssertOutcome(span, fails);
    }

    [Fact]
    public async Task OpenTelemetry_has_the_span_of_a_job_that_runs_before_any_hosted_service()
    {
        List<Activity> spans = [];
        Settings["Job:Rate"] = "1h";
        var builder = HostOf(typeof(Queued));
        builder.Services.AddOpenTelemetry().WithTracing(tracing => tracing.AddSource("Springwood.*").AddInMemoryExporter(spans));
        builder.Services.Insert(0, ServiceDescriptor.Singleton<IHostedService, WaitsForWork>());
        using var host = builder.Build();

        await host.StartAsync();
        await host.StopAsync();

        Assert.Equal(Journal.ToString(), Assert.Single(spans).Id);
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task A_message_has_a_span_where_it_is_sent_and_one_where_it_is_processed(bool fails)
    {
        using var spans = new SpanRecorder("Springwood.Messaging");
        using var folder = new TempFolder();
        Settings["Folder:Path"] = folder.Root;
        using var host = HostOf(typeof(Sent)).Build();
        await host.StartAsync();

        await host.Services.GetRequiredKeyedService<IMessagePublisher<Walked>>("Folder").To("walks")
            .PublishAsync(new Walked(fails, Password));

        var (sent, processed) = (spans.Await("send walks")[0], spans.Await("process walks")[0]);
        AssertFollows(sent, processed);
        string id = Assert.IsType<string>(sent.GetTagItem("messaging.message.id"));
        Assert.Equal(id, processed.GetTagItem("messaging.message.id"));
        AssertOutcome(processed, fails);
        await host.StopAsync();
    }

    [Fact]
    public async Task A_send_that_fails_has_the_status_of_an_error()
    {
        using var spans = new SpanRecorder("Springwood.Messaging");
        await using var provider = Services().AddMessageBroker("Down", _ => new Down()).BuildSpringwoodProvider();

        await Assert.ThrowsAsync<IOException>(() => new MessagePublisher<string>(provider, "Down").To("walks").PublishAsync("x"));

        var span = Assert.Single(spans.Await("send walks"));
        Assert.Equal(ActivityStatusCode.Error, span.Status);
        Assert.DoesNotContain(Password, SpanRecorder.TextOf(span));
    }

    private static void AssertFollows(Activity publisher, Activity span)
    {
        Assert.Equal((ActivityKind.Consumer, publisher.TraceId, publisher.SpanId), (span.Kind, span.TraceId, span.ParentSpanId));
        Assert.Equal(publisher.SpanId, Assert.Single(span.Links).Context.SpanId);
    }

    private static void AssertOutcome(Activity span, bool fails)
    {
        Assert.Equal(fails ? ActivityStatusCode.Error : ActivityStatusCode.Unset, span.Status);
        Assert.Equal(fails ? "System.IO.IOException" : null, span.GetTagItem("error.type"));
        Assert.Equal(fails, span.GetTagItem("errorId") is string);
        Assert.DoesNotContain(Password, SpanRecorder.TextOf(span));
    }

    private static void Work(Journal journal, bool fails)
    {
        journal.Add(Activity.Current?.Id ?? "none");
        if (fails)
        {
            throw new IOException(Password);
        }
    }

    public sealed record Walked(bool Fails, string OrderKey) : IOrderedEvent;

    private sealed class Down : IMessageBroker
    {
        public Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken) => throw new IOException(Password);

        public Task ListenAsync(BrokerSubscription subscription, CancellationToken stopping) => throw new IOException(Password);
    }

    private sealed class WaitsForWork(Journal journal) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) =>
            Task.FromResult(SpinWait.SpinUntil(() => journal.ToString().Length > 0, TimeSpan.FromSeconds(30)));

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    private static class Queued
    {
        [Component]
        public sealed class Walker(Journal journal, IConfiguration settings)
        {
            [Subscribe]
            private async Task On(Walked walked)
            {
                await Task.Yield();
                Work(journal, walked.Fails);
            }

            [Scheduled(FixedRate = "${Job:Rate:--}")]
            private void Sweep() => Work(journal, settings["Job:Fails"] == "True");
        }
    }

    private static class Sent
    {
        [Component]
        public sealed class Walker(Journal journal)
        {
            [FolderListener("walks", MaxAttempts = 1)]
            private void On(Walked walked) => Work(journal, walked.Fails);
        }
    }
}
