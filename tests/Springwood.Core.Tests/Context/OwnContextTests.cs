namespace Springwood.Core.Tests.Context;

public sealed class OwnContextTests : IDisposable
{
    private const int Users = 200;

    private static readonly ILogger Log = Loggers.Get("own");
    private readonly LogCapture _logs = LogCapture.Start();

    public void Dispose() => _logs.Dispose();

    [Theory]
    [InlineData(true, false, false)]
    [InlineData(true, false, true)]
    [InlineData(true, true, false)]
    [InlineData(true, true, true)]
    [InlineData(false, false, false)]
    [InlineData(false, false, true)]
    [InlineData(false, true, false)]
    [InlineData(false, true, true)]
    public async Task Work_that_shares_a_failed_task_never_logs_anothers_context(bool inUnits, bool inOuterUnit, bool logsInside)
    {
        using var outer = inOuterUnit ? Mdc.Begin() : null;
        var gate = new TaskCompletionSource();
        var shared = new Lazy<Task>(() => FailAfter(gate.Task));
        var (allFailed, failed) = (new TaskCompletionSource(), 0);

        Task[] requests = [.. Enumerable.Range(0, Users).Select(Serve)];
        gate.SetResult();
        await Task.WhenAll(requests);

        Assert.All(_logs.Logged().Times(Users), logged =>
        {
            object user = logged.Context.GetValueOrDefault("user");
            Assert.True(Equals(user, logged.Values["user"]) || (user is null && !logsInside), $"{logged.Message} names {user}");
        });

        async Task Serve(int user)
        {
            var failure = await Record.ExceptionAsync(() => Handle(user));
            _ = Interlocked.Increment(ref failed) == Users && allFailed.TrySetResult();
            await allFailed.Task;
            if (!logsInside)
            {
                Log.Error(failure, $"{user}");
            }
        }

        async Task Handle(int user)
        {
            using var unit = inUnits ? Mdc.Begin() : null;
            using var scope = Mdc.Push("user", user);
            try
            {
                await shared.Value;
            }
            catch (IOException failure) when (logsInside)
            {
                Log.Error(failure, $"{user}");
            }
        }
    }

    [Fact]
    public async Task A_unit_that_logs_anothers_exception_without_throwing_it_keeps_its_own_user()
    {
        Task failed;
        using (Mdc.Begin())
        using (Mdc.Push("user", "ann"))
        {
            failed = FailAfter(Task.CompletedTask);
            await Record.ExceptionAsync(() => failed);
        }

        using var unit = Mdc.Begin();
        Mdc.Enrich("user", "bo");
        Log.Error(failed.Exception.InnerException, "Failed");

        Assert.Equal("user=bo", _logs.Events[0].Event.Context.ToString());
    }

    [Fact]
    public async Task A_task_that_is_awaited_under_other_pushes_keeps_the_context_of_its_throw()
    {
        var started = Mdc.With(("dogId", 1), () => FailAfter(Task.CompletedTask));
        using var scope = Mdc.Push("step", "collect");

        Log.Error(await Record.ExceptionAsync(() => started), "Failed");

        Assert.Equal("dogId=1, step=collect", _logs.Events[0].Event.Context.ToString());
    }

    [Theory]
    [InlineData("push")]
    [InlineData("pairs")]
    [InlineData("text")]
    [InlineData("unit")]
    [InlineData("scoped")]
    public void Rounds_that_each_start_inside_the_last_cost_no_more_and_keep_no_more_in_the_end(string kind)
    {
        const int Rounds = 10_000;
        using var first = Mdc.Push(("round", -1), ("job", "poll"));
        using var services = new System.ComponentModel.Design.ServiceContainer();
        var next = ExecutionContext.Capture();
        var (early, before) = ((WeakReference)null, 0L);
        string last = null;

        for (int round = 0; round < Rounds; round++)
        {
            before = round == Rounds - 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
            ExecutionContext.Run(next, state => Round((int)state), round);
        }

        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / 100, 0, 30_000);
        Assert.StartsWith("round=9999, job=poll", last);
        GC.Collect();
        Assert.False(early.IsAlive);
        GC.KeepAlive(next);

        void Round(int round)
        {
            object value = round;
            early = round == 100 ? new(value) : early;
            using var around = kind switch
            {
                "text" => Log.BeginScope("polling"),
                "unit" => Mdc.Begin(),
                "scoped" => Mdc.Begin(services),
                _ => null,
            };
            using var scope = kind == "pairs" ? Mdc.Push(("round", value), ("page", 1)) : Mdc.Push("round", value);
            last = round == Rounds - 1 ? Mdc.Current.ToString() : (string)Mdc.Get("job");
            next = ExecutionContext.Capture();
        }
    }

    private static async Task FailAfter(Task gate)
    {
        await gate;
        await Task.Yield();
        throw new IOException();
    }
}
