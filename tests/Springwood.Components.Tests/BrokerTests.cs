using Microsoft.Extensions.Time.Testing;
using Springwood.Messaging;
using ThirdParty;

namespace Springwood.Components.Tests;

/// <summary>What a broker of a third party gets. This assembly has its part.</summary>
public sealed class BrokerTests : Scene, IDisposable
{
    private readonly TempFolder _folder = new();

    public BrokerTests() => Settings["Folder:Path"] = _folder.Root;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_failing_message_is_retried_with_its_context_and_then_is_a_dead_letter()
    {
        using var host = HostOf(typeof(Failing)).Build();
        await host.StartAsync();

        using (Mdc.Push("requestId", "r-1"))
        {
            await host.Services.GetRequiredKeyedService<IMessagePublisher<string>>("Folder").To("walks").PublishAsync("Hugo");
        }

        Eventually.True(() => Journal.ToString().Contains("dead"), "the dead letter has come");
        Assert.Equal("Hugo 1 r-1, Hugo 2 r-1, dead after 2", Journal.ToString());
        await host.StopAsync();
    }

    [Fact]
    public async Task A_topic_of_plain_text_carries_a_string_as_it_is_and_nothing_else()
    {
        Settings["Springwood:Messaging:PlainTextTopics:0"] = "walks";
        using var host = HostOf(typeof(Failing)).Build();
        await host.StartAsync();

        await host.Services.GetRequiredKeyedService<IMessagePublisher<string>>("Folder").To("walks").PublishAsync("\"Zoë\"");
        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(
            () => host.Services.GetRequiredKeyedService<IMessagePublisher<Uri>>("Folder").To("walks")
                .PublishAsync(new("https://dogs.example")));

        Eventually.True(() => Journal.ToString().StartsWith("\"Zoë\" 1", StringComparison.Ordinal), "the listener has the text");
        var sent = System.Text.Json.JsonSerializer.Deserialize<BrokerMessage>(File.ReadAllLines(_folder["walks"]).Single());
        Assert.Equal("\"Zoë\""u8, sent.Body);
        Assert.Equal("text/plain; charset=utf-8", sent.Headers[BrokerMessage.ContentTypeHeader]);
        Assert.Contains("PlainTextTopics", refusal.Message);
        await host.StopAsync();
    }

    [Fact]
    public async Task An_event_is_forwarded_through_it_by_settings_alone()
    {
        Settings["Springwood:Messaging:Broker"] = "folder";
        Settings["Springwood:Messaging:Forward:0:Event"] = nameof(Forwarded.Walked);
        using var host = HostOf(typeof(Forwarded)).Build();
        await host.StartAsync();

        await host.Services.GetService<IEventBus>().PublishAsync(new Forwarded.Walked("Hugo"));

        Eventually.True(() => Journal.ToString() == "Hugo", "the subscriber has it");
        Assert.Single(File.ReadAllLines(_folder["Walked"]));
        await host.StopAsync();
    }

    [Fact]
    public async Task A_broker_that_stops_listening_is_called_again_after_a_pause_on_the_containers_clock()
    {
        var time = new FakeTimeProvider();
        var broker = new Quitter();
        await using var provider = Services(typeof(Once)).AddSingleton<TimeProvider>(time).AddMessageBroker("Folder", _ => broker)
            .BuildSpringwoodProvider();
        Assert.Equal(1, broker.Calls);

        Eventually.True(
            () =>
            {
                time.Advance(TimeSpan.FromSeconds(1));
                return broker.Calls > 1;
            },
            "it listens again");
    }

    [Fact]
    public void A_publisher_for_a_broker_that_was_not_added_says_how_to_add_one()
    {
        using var provider = Build(null);

        Assert.Contains(
            "AddMessageBroker",
            Assert.Throws<InvalidOperationException>(() => new MessagePublisher<string>(provider, "Pigeon")).Message);
    }

    private sealed class Quitter : IMessageBroker
    {
        private int _calls;

        public int Calls => Volatile.Read(ref _calls);

        public Task PublishAsync(BrokerMessage message, CancellationToken cancellationToken) => Task.CompletedTask;

        public Task ListenAsync(BrokerSubscription subscription, CancellationToken cancellationToken)
        {
            Interlocked.Increment(ref _calls);
            subscription.Connected();
            return Task.CompletedTask;
        }
    }

    private static class Once
    {
        [Component]
        public sealed class Walker
        {
            [FolderListener("walks")]
            private void On(string dog)
            {
            }
        }
    }

    private static class Failing
    {
        [Component]
        public sealed class Walker(Journal journal)
        {
            [FolderListener("walks", MaxAttempts = 2, RetryDelay = "0")]
            private void On(string dog, MessageInfo info)
            {
                journal.Add($"{dog} {info.Attempt} {Mdc.Get("requestId")}");
                throw new InvalidOperationException("It rains.");
            }

            [FolderListener("walks.dead")]
            private void OnDead(string dog, MessageInfo info) => journal.Add($"dead after {info.Headers["dead-attempts"]}");
        }
    }

    private static class Forwarded
    {
        public sealed record Walked(string Dog);

        [Component]
        public sealed class Diary(Journal journal)
        {
            [Subscribe]
            private void On(Walked walked) => journal.Add(walked.Dog);
        }
    }
}
