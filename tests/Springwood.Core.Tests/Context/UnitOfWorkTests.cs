using System.Runtime.CompilerServices;

namespace Springwood.Core.Tests.Context;

public sealed class UnitOfWorkTests
{
    private static string Now => Mdc.Current.ToString();

    [Fact]
    public async Task Callers_and_other_branches_see_an_enrichment_until_the_unit_ends()
    {
        using (Mdc.Begin())
        {
            Assert.Equal("", Now);
            await Task.WhenAll(Enumerable.Range(0, 50).Select(i => Task.Run(() => Mdc.Enrich($"k{i}", i))));
            Assert.Equal(50, Mdc.Current.Count);
            Mdc.Remove("k7");
            Assert.Null(Mdc.Get("k7"));
        }

        Assert.Equal("", Now);
    }

    [Fact]
    public void A_push_beats_an_enrichment_and_keys_print_in_the_order_first_set()
    {
        using var unit = Mdc.Begin();
        Mdc.Enrich("first", 1);
        using (Mdc.Push(("second", "pushed"), ("first", "pushed")))
        {
            Mdc.Enrich("third", 3);
            Mdc.Enrich("second", 2);
            using var last = Mdc.Push("fourth", 4);
            Assert.Equal("first=pushed, second=pushed, third=3, fourth=4", Now);
        }

        Assert.Equal("first=1, third=3, second=2", Now);
    }

    [Fact]
    public void A_nested_unit_starts_with_its_parents_values_and_never_writes_back()
    {
        using var outer = Mdc.Begin();
        Mdc.Enrich("a", 1);
        Mdc.Enrich("b", 1);
        using (Mdc.Begin())
        {
            Mdc.Enrich("a", 2);
            Mdc.Remove("b");
            Mdc.Enrich("c", 3);
            Assert.Equal("a=2, c=3", Now);
        }

        Assert.Equal("a=1, b=1", Now);
    }

    [Fact]
    public async Task Work_that_outlives_a_nested_unit_does_not_write_to_its_parent()
    {
        using var outer = Mdc.Begin();
        Mdc.Enrich("a", 1);
        var gate = new TaskCompletionSource();
        Task<string> late;
        using (Mdc.Begin())
        {
            Mdc.Enrich("gone", 1);
            late = Task.Run(async () =>
            {
                await gate.Task;
                Mdc.Enrich("late", 1);
                return Now;
            });
        }

        gate.SetResult();
        Assert.Equal("a=1, late=1", await late);
        Assert.Equal("a=1", Now);
    }

    [Fact]
    public void With_no_unit_an_enrichment_lasts_for_the_rest_of_the_flow()
    {
        using (Mdc.Push("pushed", 0))
        {
            Mdc.Enrich("a", 1);
            Mdc.Enrich("b", 1);
            Mdc.Enrich("a", 2);
        }

        Assert.Equal("a=2, b=1", Now);
        using (Mdc.Begin())
        {
            Mdc.Remove("a");
            Assert.Equal("b=1", Now);
        }

        Mdc.Remove("b");
        Assert.Equal("a=2", Now);
    }

    [Fact]
    public void A_timer_that_outlives_its_unit_neither_shows_nor_keeps_the_enrichments()
    {
        using var logs = LogCapture.Start();
        using var fired = new ManualResetEventSlim();
        var (timer, value) = MakeTimerInAUnit(fired);
        logs.Clear();

        GC.Collect();
        timer.Change(0, Timeout.Infinite);
        fired.Wait();
        timer.Dispose();

        Assert.False(value.IsAlive);
        logs.Logged().WithMessage("tick").WithoutContext("user").WithContext("pushed", 1).Once();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (Timer, WeakReference) MakeTimerInAUnit(ManualResetEventSlim fired)
    {
        object user = new();
        using var unit = Mdc.Begin();
        Mdc.Enrich("user", user);
        using var pushed = Mdc.Push("pushed", 1);
        Loggers.Get("timer").Info($"made for {user}");
        return (new Timer(_ =>
        {
            Loggers.Get("timer").Info($"tick");
            fired.Set();
        }), new WeakReference(user));
    }
}
