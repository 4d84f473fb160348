using System.Diagnostics;
using CsCheck;

namespace Springwood.Core.Tests.Context;

public sealed class PushTests
{
    private static readonly MdcKey<int> DogId = new("dogId");

    private static string Now => Mdc.Current.ToString();

    [Fact]
    public void The_outer_value_is_back_after_disposal_and_keys_keep_their_first_place()
    {
        using (Mdc.Push(("b", 1), ("none", null), ("a", 2)))
        {
            using (Mdc.Push("b", 3))
            {
                Assert.Equal("b=3, a=2", Now);
            }

            Assert.Equal("b=1, a=2", Now);
        }

        Assert.Empty(Mdc.Current);
    }

    [Fact]
    public void Typed_keys_give_typed_values()
    {
        using var none = Mdc.Push(DogId, null);
        Assert.False(Mdc.TryGet(DogId, out _));

        using var some = Mdc.Push(DogId.Of(5), ("x", 1));
        Assert.Equal(5, Mdc.Get(DogId));
        Assert.Equal(5, Mdc.Get("dogId"));
    }

    [Fact]
    public async Task With_covers_all_of_asynchronous_work_and_nothing_after()
    {
        var gate = new TaskCompletionSource();
        var work = Mdc.With(("breedId", 4), async () =>
        {
            await gate.Task;
            return Now;
        });

        Assert.Equal("", Now);
        gate.SetResult();
        Assert.Equal("breedId=4", await work);
        Assert.Equal("a=1, b=2", Mdc.With(("a", 1), ("b", 2), () => Now));
        Assert.Throws<IOException>(() => Mdc.With(("a", 1), (Action)(() => throw new IOException())));
        Assert.Equal("", Now);
    }

    [Fact]
    public async Task Context_follows_tasks_and_threads_and_branches_do_not_see_each_other()
    {
        using var outer = Mdc.Push("job", "j");
        string onThread = null;
        var thread = new Thread(() => onThread = Now);
        thread.Start();
        thread.Join();

        string[] seen = await Task.WhenAll(Enumerable.Range(0, 20).Select(i => Task.Run(async () =>
        {
            using var mine = Mdc.Push(DogId, i);
            await Task.Yield();
            return Now;
        })));

        Assert.Equal("job=j", onThread);
        Assert.Equal(Enumerable.Range(0, 20).Select(i => $"job=j, dogId={i}"), seen);
    }

    [Fact]
    public void Disposal_leaves_other_async_locals_as_they_are()
    {
        var other = new AsyncLocal<int>();

        using (Mdc.Push("a", 1))
        {
            other.Value = 2;
        }

        Assert.Equal((2, ""), (other.Value, Now));
    }

    [Fact]
    public void Scopes_may_be_disposed_in_any_order_and_twice() => Gen.Int[0, 99].Array[1, 30].Sample(
        steps =>
        {
            var scopes = new List<IDisposable>();
            var open = new SortedSet<int>();
            foreach (int step in steps)
            {
                if (step < 50 || scopes.Count == 0)
                {
                    open.Add(scopes.Count);
                    scopes.Add(Mdc.Push($"k{scopes.Count % 3}", scopes.Count));
                }
                else
                {
                    scopes[step % scopes.Count].Dispose();
                    open.Remove(step % scopes.Count);
                }

                var expected = open.GroupBy(n => n % 3).Select(key => $"k{key.Key}={key.Last()}");
                Assert.Equal(string.Join(", ", expected), Now);
            }

            scopes.ForEach(scope => scope.Dispose());
            Assert.Empty(Mdc.Current);
        },
        seed: "0000000000a1",
        iter: 300,
        threads: 1);

    [Fact]
    public void Values_of_BeginScope_are_context()
    {
        var log = Loggers.Get("scopes");

        using (log.BeginScope(new Dictionary<string, object> { ["a"] = 1 }))
        using (log.BeginScope("Order {orderId}", 7))
        using (log.BeginScope("outer"))
        using (log.BeginScope(("b", 2)))
        using (log.BeginScope("inner"))
        {
            Assert.Equal("a=1, orderId=7, scope=outer => inner, b=2", Now);
        }

        Assert.Equal("", Now);
    }

    [Fact]
    public void The_frameworks_scopes_are_found_by_key_but_not_listed()
    {
        using var scope = Loggers.Get("Microsoft.AspNetCore.Hosting.Diagnostics").BeginScope("{RequestPath}", "/dogs");

        Assert.Equal(("", "/dogs"), (Now, Mdc.Get("RequestPath")));
    }

    [Fact]
    public void Trace_and_span_ids_come_from_the_activity()
    {
        using var activity = new Activity("work").Start();

        Assert.Equal(activity.TraceId.ToString(), Mdc.Get("traceId"));
        Assert.Equal(activity.SpanId.ToString(), Mdc.Get("spanId"));
    }

    [Fact]
    public void Many_keys_keep_their_order()
    {
        using var scope = Mdc.Push([.. Enumerable.Range(0, 200).Select(i => ($"k{i % 100}", (object)i))]);

        Assert.Equal(Enumerable.Range(0, 100).Select(i => KeyValuePair.Create($"k{i}", (object)(i + 100))), Mdc.Current);
    }
}
