using System.Transactions;

namespace Springwood.Components.Tests;

public sealed class TransactionScopeEventTests : Scene
{
    [Theory]
    [InlineData(true, "before, after published, after enqueued, after dispatched")]
    [InlineData(false, "before")]
    public async Task An_after_commit_subscriber_follows_a_transaction_scope(bool completes, string expected)
    {
        await using var provider = Build(typeof(Shop));
        var bus = provider.GetService<IEventBus>();

        using (var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await bus.PublishAsync("published");
            await bus.EnqueueAsync("enqueued");
            await bus.DispatchAsync("dispatched");
            Journal.Add("before");
            if (completes)
            {
                scope.Complete();
            }
        }

        await provider.GetService<EventBuses>().DrainAsync();
        Assert.Equal(expected, Journal.ToString());
    }

    [Fact]
    public async Task An_event_that_follows_Complete_is_delivered_at_once()
    {
        await using var provider = Build(typeof(Shop));
        using var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled);
        scope.Complete();

        await provider.GetService<IEventBus>().PublishAsync("late");

        Assert.Equal("after late", Journal.ToString());
    }

    public static class Shop
    {
        [Component]
        public sealed class Mailer(Journal journal)
        {
            [Subscribe(AfterCommit = true)]
            private void On(string sold) => journal.Add("after " + sold);
        }
    }
}
