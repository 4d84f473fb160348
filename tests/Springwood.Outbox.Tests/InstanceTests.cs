namespace Springwood.Outbox.Tests;

public sealed class InstanceTests
{
    [Fact]
    public async Task The_first_event_needs_no_second_connection_from_a_pool_that_its_publisher_has_used_up()
    {
        using var database = new Database(OutboxDatabase.PostgreSql, isEmpty: true);
        await using var service = await Service.StartAsync(
            services => services.AddTransactions(_ => database.Connect(database.Text + ";Maximum Pool Size=2;Timeout=2")),
            [typeof(Mailer)],
            "Springwood:Outbox:Delivers=false");
        database.Run(OutboxSchema.CreateScript(OutboxDatabase.PostgreSql, version: 1));
        await using var other = await service.Get<DbTransactionManager>().OpenAsync();

        await service.Get<Work>().InTransactionAsync(() => service.Bus.PublishAsync(new Paid("one")));

        Assert.Equal(1, database.Stored);
    }

    [Theory]
    [InlineData(OutboxDatabase.PostgreSql)]
    [InlineData(OutboxDatabase.MariaDb)]
    public async Task Instances_share_slow_work(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using var first = await Service.StartAsync(database, [typeof(Mailer)]);
        await using var second = await Service.StartAsync(database, [typeof(Mailer)]);
        first.OnEvent = second.OnEvent = (_, token) => Task.Delay(100, token);

        await first.Get<Work>().InTransactionAsync(
            () => Task.WhenAll(Enumerable.Range(0, 40).Select(number => first.Bus.PublishAsync(new Paid($"{number}")))));

        database.AwaitEmpty();
        Assert.Equal(40, first.Seen.Union(second.Seen).Count());
        Assert.Equal(40, first.Seen.Count + second.Seen.Count);
        Assert.NotEmpty(second.Seen);
    }

    [Theory]
    [InlineData(OutboxDatabase.PostgreSql)]
    [InlineData(OutboxDatabase.MariaDb)]
    public async Task A_subscriber_whose_event_was_taken_over_rolls_back(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using var slow = await Service.StartAsync(database, [typeof(Bookkeeper)], "Springwood:Outbox:Workers=1");
        var mayGoOn = new TaskCompletionSource();
        slow.OnEvent = (_, _) => mayGoOn.Task;
        await slow.Bus.PublishAsync(new Paid("one"));
        slow.Await(1);

        database.Run("UPDATE springwood_outbox SET owner = 'silent'");
        await using var other = await Service.StartAsync(database, [typeof(Bookkeeper)]);
        database.AwaitEmpty();
        mayGoOn.SetResult();
        await slow.DisposeAsync();

        Assert.Equal(["one"], database.Effects);
        Assert.Empty(slow.Logs.Logged(LogLevel.Error).Events);
    }

    [Theory]
    [InlineData(OutboxDatabase.PostgreSql)]
    [InlineData(OutboxDatabase.MariaDb)]
    public async Task Lost_answers_to_commits_lose_and_double_nothing(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        int commits = 0;
        using var proxy = new CommitDroppingProxy(
            kind == OutboxDatabase.MariaDb ? Database.Server<MariaDb>().Port : Database.Server<Postgres>().Port,
            () => Interlocked.Increment(ref commits) % 7 == 0);
        await using var service = await Service.StartAsync(
            services => services.AddTransactions(_ => database.Connect(proxy.Redirect(database.Text))), [typeof(Bookkeeper)]);
        string[] names = [.. Enumerable.Range(10, 20).Select(number => $"{number}")];

        foreach (string name in names)
        {
            await service.Bus.PublishAsync(new Paid(name, name[^1..]));
        }

        database.AwaitEmpty();
        Assert.Equal(names, database.Effects);
        Assert.InRange(proxy.Dropped, 3, 1000);
    }

    [Theory]
    [InlineData(OutboxDatabase.PostgreSql)]
    [InlineData(OutboxDatabase.MariaDb)]
    public async Task A_row_that_a_broken_attempt_has_left_locked_holds_back_only_its_key(OutboxDatabase kind)
    {
        using var database = new Database(kind);
        await using var service = await Service.StartAsync(database, [typeof(Mailer)]);
        using var broken = database.Connect();
        broken.Open();
        using var transaction = broken.BeginTransaction();
        service.FailOn(_ => service.Seen.Count == 1 && DeleteFirstRow() == 1);

        await service.Bus.PublishAsync(new Paid("first", "key"));
        service.Await(1);
        await service.Bus.PublishAsync(new Paid("second", "key"));
        await service.Bus.PublishAsync(new Paid("other"));

        Assert.Equal(["first", "other"], service.Await(2));
        transaction.Rollback();
        Assert.Equal(["first", "other", "first", "second"], service.Await(4));

        int DeleteFirstRow()
        {
            using var delete = broken.CreateCommand();
            delete.Transaction = transaction;
            delete.CommandText = "DELETE FROM springwood_outbox WHERE id = 1";
            return delete.ExecuteNonQuery();
        }
    }

    [Fact]
    public async Task A_method_that_only_a_newer_instance_has_is_left_to_that_one()
    {
        using var database = new Database(OutboxDatabase.PostgreSql);
        await using var newer = await Service.StartAsync(database, [typeof(Mailer)]);
        await using var older = await Service.StartAsync(database, [typeof(OlderMailer)]);
        newer.OnEvent = (_, token) => Task.Delay(300, token);

        for (int i = 0; i < 6; i++)
        {
            await newer.Bus.PublishAsync(new Paid($"{i}"));
        }

        database.AwaitEmpty();
        Assert.Equal(6, newer.Seen.Count);
    }

    public sealed class OlderMailer(Service service)
    {
        [Subscribe(Durable = true, DurableName = "Springwood.Outbox.Tests.Mailer.Before")]
        private Task On(Refunded refund) => service.NoteAsync(refund.Name);
    }
}

public sealed class RenameTests
{
    [Fact]
    public async Task The_events_of_a_renamed_class_are_parked_and_go_on_under_its_old_name()
    {
        using var database = new Database(OutboxDatabase.Sqlite);
        await using (var before = await Service.StartAsync(database, [typeof(Mailer)], "Springwood:Outbox:Delivers=false"))
        {
            await before.Bus.PublishAsync(new Paid("one", "key"));
            await before.Bus.PublishAsync(new Paid("two", "key"));
        }

        database.Run("UPDATE springwood_outbox SET due_at = due_at - 60000");
        await using (var renamed = await Service.StartAsync(database, [typeof(Crowd)]))
        {
            var parked = renamed.AwaitParked(2)[0];
            Assert.Contains("DurableName", parked.Cause);
            renamed.Logs.Logged(LogLevel.Error).WithContext("errorId", parked.ErrorId).Once();
        }

        await using var mended = await Service.StartAsync(database, [typeof(Postman)]);
        Assert.Equal(["one", "two"], mended.Await(2));
    }

    public sealed class Postman(Service service)
    {
        [Subscribe(Durable = true, DurableName = "Springwood.Outbox.Tests.Mailer.On")]
        private Task Send(Paid paid) => service.NoteAsync(paid.Name);
    }
}
