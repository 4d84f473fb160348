using System.Diagnostics;

namespace Springwood.Outbox.Tests;

public sealed class SqliteDeliveryTests() : DeliveryTests(OutboxDatabase.Sqlite);

public sealed class PostgresDeliveryTests() : DeliveryTests(OutboxDatabase.PostgreSql);

public sealed class MariaDbDeliveryTests() : DeliveryTests(OutboxDatabase.MariaDb);

public abstract class DeliveryTests(OutboxDatabase kind) : IDisposable
{
    private const string TwoAttempts = "Springwood:Outbox:MaxAttempts=2";
    private const string OnlyStores = "Springwood:Outbox:Delivers=false";

    private readonly Database _database = new(kind);

    public void Dispose()
    {
        _database.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task An_event_is_delivered_after_the_commit_and_leaves_no_row()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);

        await service.Get<Work>().InTransactionAsync(async () =>
        {
            await service.Bus.PublishAsync(new Paid("published", "key"));
            await service.Bus.EnqueueAsync(new Refunded("enqueued 🐕", "key"));
            await service.Bus.DispatchAsync(new Paid("dispatched", "key"));
            await Task.Delay(100);
            Assert.Empty(service.Seen);
        });

        Assert.Equal(["published", "enqueued 🐕", "dispatched"], service.Await(3));
        _database.AwaitEmpty();
    }

    [Fact]
    public async Task A_transaction_scope_is_refused()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores);

        using (new System.Transactions.TransactionScope(System.Transactions.TransactionScopeAsyncFlowOption.Enabled))
        {
            var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => service.Bus.PublishAsync(new Paid("one")));
            Assert.Contains("Use [Transactional]", refusal.Message);
        }

        Assert.Equal(0, _database.Stored);
    }

    [Fact]
    public async Task A_rollback_leaves_nothing_and_nor_does_one_to_a_savepoint()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores);
        var work = service.Get<Work>();

        await Assert.ThrowsAsync<IOException>(() => work.InTransactionAsync(PublishAndFailAsync));
        await work.InTransactionAsync(() => Assert.ThrowsAsync<IOException>(() => work.InSavepointAsync(PublishAndFailAsync)));
        await work.InTransactionAsync(async () =>
        {
            await service.Bus.PublishAsync(new Paid("lost"));
            TransactionHooks.Current.SetRollbackOnly();
        });

        Assert.Equal(0, _database.Stored);

        async Task PublishAndFailAsync()
        {
            await service.Bus.PublishAsync(new Paid("lost"));
            throw new IOException();
        }
    }

    [Fact]
    public async Task Work_that_outlives_its_rolled_back_transaction_cannot_publish()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores);
        var work = service.Get<Work>();
        var hasEnded = new TaskCompletionSource();
        Task late = null;

        await Assert.ThrowsAsync<IOException>(() => work.InTransactionAsync(() =>
        {
            late = work.InTransactionAsync(async () =>
            {
                await hasEnded.Task;
                await service.Bus.PublishAsync(new Paid("lost"));
            });
            throw new IOException();
        }));
        hasEnded.SetResult();

        await Assert.ThrowsAnyAsync<Exception>(() => late);
        Assert.Equal(0, _database.Stored);
    }

    [Fact]
    public async Task What_one_instance_stores_with_or_without_a_transaction_a_later_one_delivers()
    {
        await using (var first = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores))
        {
            await first.Bus.PublishAsync(new PaidLate("at once", 3));
            first.Get<Work>().InTransaction(() => _ = first.Bus.PublishAsync(new Paid("not awaited")));
            Assert.Equal(2, _database.Stored);
        }

        await using var second = await Service.StartAsync(_database, [typeof(Mailer)]);

        Assert.Equal(["at once after 3", "not awaited"], second.Await(2));
    }

    [Fact]
    public async Task A_subscriber_that_fails_is_parked_with_its_cause_and_repeats_no_other()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer), typeof(Bookkeeper)], TwoAttempts);
        service.FailOn(what => what == "one");

        await service.Bus.PublishAsync(new Paid("one"));

        var parked = Assert.Single(service.AwaitParked(1));
        Eventually.True(() => _database.Stored == 1, "the other subscriber");
        Assert.Equal(["book one", "one", "one"], service.Seen.Order());
        Assert.Equal(("Springwood.Outbox.Tests.Mailer.On", 2), (parked.Subscriber, parked.Attempts));
        Assert.StartsWith("System.IO.IOException: No one", parked.Cause);
        Assert.InRange(parked.StoredAt, DateTimeOffset.UtcNow.AddMinutes(-2), DateTimeOffset.UtcNow.AddSeconds(1));
        service.Logs.Logged(LogLevel.Error).WithContext("errorId", parked.ErrorId)
            .WithContext("messageId", parked.MessageId).Once();

        service.FailOn(_ => false);
        Assert.True(await service.Outbox.RetryAsync(parked.Id));
        _database.AwaitEmpty();
        Assert.Equal(["book one", "one", "one", "one"], service.Seen.Order());
        Assert.False(await service.Outbox.RetryAsync(parked.Id));
    }

    [Fact]
    public async Task A_parked_event_holds_back_only_its_own_key_until_it_is_discarded()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Crowd)], TwoAttempts);
        service.FailOn(what => what == "a1");
        foreach (string name in (string[])["a1", "a2", "b1", "a3", "b2"])
        {
            await service.Bus.PublishAsync(new Paid(name, name[..1]));
        }

        var parked = Assert.Single(service.AwaitParked(1));
        Eventually.True(() => _database.Stored == 3, "the other key");
        Assert.Equal(["a1", "a1", "b1", "b2"], service.Seen.Order());
        var status = await service.Outbox.GetStatusAsync();
        Assert.Equal((2, 1, true), (status.Backlog, status.Parked, status.Age > TimeSpan.Zero));
        Assert.False(await service.Outbox.DiscardAsync(parked.Id + 1));

        Assert.True(await service.Outbox.DiscardAsync(parked.Id));
        Assert.Equal(["a2", "a3"], service.Await(6)[4..]);
    }

    [Fact]
    public async Task Two_instances_keep_the_order_of_each_key_through_failures()
    {
        const int Keys = 6, EachKey = 50;
        await using var first = await Service.StartAsync(_database, [typeof(Crowd)]);
        await using var second = await Service.StartAsync(_database, [typeof(Crowd)]);
        List<string> done = [];
        HashSet<string> failed = [];
        first.OnEvent = second.OnEvent = async (what, token) =>
        {
            await Task.Delay(1, token);
            lock (done)
            {
                done.Add(what.EndsWith('7') && failed.Add(what) ? throw new IOException() : what);
            }
        };

        for (int round = 0; round < EachKey; round += 5)
        {
            var publisher = round % 2 == 0 ? first : second;
            await publisher.Get<Work>().InTransactionAsync(() => Task.WhenAll(
                from number in Enumerable.Range(round, 5)
                from key in Enumerable.Range(0, Keys)
                select publisher.Bus.PublishAsync(new Paid($"{key}:{number:D2}", $"{key}"))));
        }

        _database.AwaitEmpty();
        Assert.Equal(Keys * EachKey, done.Distinct().Count());
        Assert.All(done.GroupBy(what => what[0]), key => Assert.Equal(key.Distinct().Order(), key));
    }

    [Fact]
    public async Task A_transactional_subscriber_takes_effect_once_though_it_fails_after_writing()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Bookkeeper)]);
        service.FailOn(_ => service.Seen.Count < 3);

        await service.Bus.PublishAsync(new Paid("one"));

        _database.AwaitEmpty();
        Assert.Equal(3, service.Seen.Count);
        Assert.Equal(["one"], _database.Effects);
    }

    [Fact]
    public async Task A_subscriber_that_rolls_back_without_throwing_is_tried_again()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Bookkeeper)]);
        service.OnEvent = (_, _) =>
        {
            if (service.Seen.Count == 1)
            {
                TransactionHooks.Current.SetRollbackOnly();
            }

            return Task.CompletedTask;
        };

        await service.Bus.PublishAsync(new Paid("one"));

        _database.AwaitEmpty();
        Assert.Equal(["one"], _database.Effects);
    }

    [Fact]
    public async Task A_subscriber_with_a_read_only_transaction_gets_its_event()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Reader)]);

        await service.Bus.PublishAsync(new Paid("one"));

        _database.AwaitEmpty();
        Assert.Equal(["one"], service.Seen);
    }

    [Fact]
    public async Task A_transaction_that_a_subscriber_only_calls_does_not_finish_the_event()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);
        service.OnEvent = async (_, _) =>
        {
            await service.Get<Work>().InTransactionAsync(() => Task.CompletedTask);
            Assert.Equal(2, service.Seen.Count);
        };

        await service.Bus.PublishAsync(new Paid("one"));

        Assert.Equal(["one", "one"], service.Await(2));
    }

    [Fact]
    public async Task Each_attempt_has_the_publishers_context_and_trace_and_the_same_id()
    {
        var dogId = new MdcKey<int>("dogId");
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);
        List<(int, object, ActivityTraceId, object)> attempts = [];
        service.OnEvent = (_, _) =>
        {
            attempts.Add((Mdc.Get(dogId), Mdc.Get("user"), Activity.Current.TraceId, Mdc.Get("messageId")));
            return attempts.Count == 1 ? throw new IOException() : Task.CompletedTask;
        };

        using var trace = new Activity("request").Start();
        using (Mdc.Push(dogId, 7))
        using (Mdc.Push("user", "Zoë\0'"))
        {
            await service.Bus.PublishAsync(new Paid("one"));
        }

        _database.AwaitEmpty();
        Assert.Equal(2, attempts.Count);
        Assert.Equal((7, "Zoë\0'", trace.TraceId, Assert.IsType<string>(attempts[1].Item4)), attempts[0]);
    }

    [Fact]
    public async Task Each_attempt_has_a_span_that_is_linked_to_the_publishers_and_tells_of_a_failure()
    {
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);
        List<string> names = [];
        service.OnEvent = (name, _) =>
        {
            names.Add(Activity.Current.DisplayName);
            return names.Count == 1 ? throw new IOException(name) : Task.CompletedTask;
        };

        using var trace = new Activity("request").Start();
        using var spans = new SpanRecorder("Springwood.Outbox", trace);
        await service.Bus.PublishAsync(new Paid("woof-1234", "woof-key"));

        _database.AwaitEmpty();
        var attempts = spans.Await(names[0], 2);
        Assert.Equal([ActivityStatusCode.Error, ActivityStatusCode.Unset], attempts.Select(span => span.Status));
        Assert.All(attempts, span => Assert.Equal(trace.SpanId, Assert.Single(span.Links).Context.SpanId));
        Assert.All(attempts, span => Assert.DoesNotContain("woof", SpanRecorder.TextOf(span)));
    }

    [Fact]
    public async Task An_event_that_no_longer_reads_is_parked_at_once_and_blocks_nothing()
    {
        await using (var old = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores))
        {
            foreach (string name in (string[])["class", "body", "method", "good"])
            {
                await old.Bus.PublishAsync(new Paid(name, "key"));
            }
        }

        _database.Run("UPDATE springwood_outbox SET event_type = 'Shop.Gone, Shop' WHERE id = 1");
        _database.Run("UPDATE springwood_outbox SET body = SUBSTR(body, 1, 5) WHERE id = 2");
        _database.Run("UPDATE springwood_outbox SET handler = 'Springwood.Outbox.Tests.Mailer.Old' WHERE id = 3");
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);

        Assert.Equal(["good"], service.Await(1));
        Assert.Collection(
            service.AwaitParked(3),
            parked => Assert.Contains("There is no class Shop.Gone", parked.Cause),
            parked => Assert.Contains("JsonException", parked.Cause),
            parked => Assert.Contains("DurableName", parked.Cause));
        Assert.Equal([3], (await service.Outbox.ListParkedAsync(afterId: 2)).Select(parked => parked.Id));
    }

    [Fact]
    public async Task A_shutdown_cancels_a_subscriber_and_gives_its_events_back_at_once()
    {
        await using var first = await Service.StartAsync(_database, [typeof(Mailer)], "Springwood:Outbox:MaxAttempts=1");
        first.OnEvent = (_, cancellation) => Task.Delay(Timeout.Infinite, cancellation);
        await first.Bus.PublishAsync(new Paid("one", "key"));
        await first.Bus.PublishAsync(new Paid("two", "key"));
        first.Await(1);

        await first.DisposeAsync();

        Assert.Empty(_database.Rows("SELECT id FROM springwood_outbox WHERE owner IS NOT NULL OR attempts > 0"));
        await using var second = await Service.StartAsync(_database, [typeof(Mailer)]);
        Assert.Equal(["one", "two"], second.Await(2));
    }

    [Fact]
    public async Task The_events_of_a_dead_instance_are_taken_over_and_one_that_keeps_ending_the_process_is_parked()
    {
        await using (var dead = await Service.StartAsync(_database, [typeof(Mailer)], OnlyStores))
        {
            foreach (string name in (string[])["fatal", "held", "behind", "stranded"])
            {
                await dead.Bus.PublishAsync(new Paid(name, name is "held" or "behind" ? "key" : name));
            }
        }

        _database.Run($"UPDATE springwood_outbox SET due_at = {long.MaxValue}, state = 2");
        _database.Run("UPDATE springwood_outbox SET state = 1, owner = 'dead' WHERE id <= 2");
        _database.Run("UPDATE springwood_outbox SET attempts = 10 WHERE id = 1");
        await using var service = await Service.StartAsync(_database, [typeof(Mailer)]);

        Assert.Equal(["held", "behind"], service.Await(3).Except(["stranded"]));
        Assert.Contains("The process ended", Assert.Single(service.AwaitParked(1)).Cause);
    }

    [Fact]
    public async Task The_script_of_a_migration_makes_the_tables_and_a_newer_version_is_refused()
    {
        const string Never = "Springwood:Outbox:CreateTables=false";
        await using (var service = await Service.StartAsync(_database, [typeof(Mailer)], Never))
        {
            var missing = await Assert.ThrowsAnyAsync<Exception>(() => service.Bus.PublishAsync(new Paid("early")));
            Assert.Contains("OutboxSchema.CreateScript", missing.Message);

            _database.Run(OutboxSchema.CreateScript(kind, version: 1));
            _database.Run(OutboxSchema.CreateScript(kind, version: 1));
            await service.Bus.PublishAsync(new Paid("one"));
            Assert.Equal(["one"], service.Await(1));
        }

        _database.Run("UPDATE springwood_outbox_version SET version = 2");
        var newer = await Assert.ThrowsAsync<InvalidOperationException>(() => Service.StartAsync(_database, [typeof(Mailer)]));
        Assert.Contains("version 2", newer.Message);
    }

    [Fact]
    public async Task In_an_empty_database_the_first_event_makes_the_tables()
    {
        using var empty = new Database(kind, isEmpty: true);
        await using var service = await Service.StartAsync(empty, [typeof(Mailer)]);
        Assert.ThrowsAny<Exception>(() => empty.Stored);

        await service.Get<Work>().InTransactionAsync(() => service.Bus.PublishAsync(new Paid("one")));

        Assert.Equal(["one"], service.Await(1));
    }

    [Fact]
    public async Task Instances_that_start_together_make_the_tables_once()
    {
        var services = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => Task.Run(() => Service.StartAsync(_database, [typeof(Mailer)]))));

        foreach (var service in services)
        {
            await service.DisposeAsync();
            Assert.Empty(service.Logs.Logged(LogLevel.Warning).From("Springwood.Outbox").Events);
        }

        Assert.Equal(["1"], _database.Rows("SELECT version FROM springwood_outbox_version"));
    }
}
