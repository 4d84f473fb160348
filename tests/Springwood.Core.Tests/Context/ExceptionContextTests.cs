namespace Springwood.Core.Tests.Context;

public sealed class ExceptionContextTests : IDisposable
{
    private static readonly ILogger Log = Loggers.Get("failures");

    private readonly LogCapture _logs = LogCapture.Start();

    private string Logged => _logs.Logged().Once().Event.Context.ToString();

    public void Dispose() => _logs.Dispose();

    [Fact]
    public async Task An_outer_handler_logs_the_context_of_the_throw_which_wins_on_the_same_key()
    {
        using var unit = Mdc.Begin();
        using var outer = Mdc.Push("dogId", "outer");
        var exception = await Record.ExceptionAsync(async () =>
        {
            using var scope = Log.BeginScope("{step}", "deep");
            await ThrowUnder(123);
        });
        Mdc.Enrich("later", 1);

        Log.LogError(exception, "failed");

        Assert.Equal("dogId=123, step=deep, later=1", Logged);
    }

    [Fact]
    public async Task The_record_outlives_the_unit()
    {
        Log.Error(await Record.ExceptionAsync(() => InUnit("job", () => ThrowUnder(1))), $"failed");

        Assert.Equal("unit=job, dogId=1", Logged);
    }

    [Fact]
    public async Task A_rethrow_in_the_same_outermost_unit_keeps_the_record()
    {
        using var unit = Mdc.Begin();
        var exception = await Record.ExceptionAsync(() => InUnit("inner", () => ThrowUnder(1)));
        using var other = Mdc.Push("dogId", 2);

        Log.Error(Record.Exception(void () => throw exception), $"failed");

        Assert.Equal("unit=inner, dogId=1", Logged);
    }

    [Fact]
    public async Task An_exception_that_leaves_a_unit_with_a_scope_of_its_own_keeps_that_units_context()
    {
        using var request = Mdc.Begin();

        Log.Error(await Record.ExceptionAsync(InScope), $"failed");

        Assert.Equal("unit=scoped, dogId=1", Logged);

        static async Task InScope()
        {
            using var unit = Mdc.Begin(new System.ComponentModel.Design.ServiceContainer());
            Mdc.Enrich("unit", "scoped");
            await ThrowUnder(1);
        }
    }

    [Fact]
    public async Task A_wrapped_exception_brings_the_context_of_its_cause()
    {
        var cause = await Record.ExceptionAsync(() => ThrowUnder(1));

        Log.Error(new InvalidOperationException("wrapped", cause), $"failed");

        Assert.Equal("dogId=1", Logged);
    }

    [Fact]
    public async Task Units_that_await_one_cached_failure_at_once_each_log_their_own_context()
    {
        var cached = InUnit("first", () => ThrowUnder(1));
        await Record.ExceptionAsync(() => cached);
        var allHaveCaught = new TaskCompletionSource();
        int caught = 0;

        await Task.WhenAll(Enumerable.Range(0, 10).Select(i => InUnit($"u{i}", async () =>
        {
            var exception = await Record.ExceptionAsync(() => cached);
            _ = Interlocked.Increment(ref caught) == 10 && allHaveCaught.TrySetResult();
            await allHaveCaught.Task;
            Log.Error(exception, $"unit=u{i}");
            Log.Error(new IOException("wrapped", exception), $"unit=u{i}");
        })));

        Assert.All(_logs.Logged().Times(20), e => Assert.Equal(e.Message, e.Event.Context.ToString()));
    }

    private static async Task InUnit(string name, Func<Task> work)
    {
        using var unit = Mdc.Begin();
        Mdc.Enrich("unit", name);
        await work();
    }

    private static async Task ThrowUnder(int dogId)
    {
        using var scope = Mdc.Push("dogId", dogId);
        await Task.Yield();
        throw new IOException();
    }
}
