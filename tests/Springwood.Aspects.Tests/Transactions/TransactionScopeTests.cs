using System.Transactions;

namespace Springwood.Aspects.Tests;

public sealed class TransactionScopeTests(Postgres postgres, MariaDb mariaDb) : OnAdoNet(postgres, mariaDb)
{
    [Theory, MemberData(nameof(Kinds))]
    public async Task A_method_that_writes_inside_a_scope_is_refused(string kind)
    {
        using var _ = Start(kind);

        using (NewScope())
        {
            var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => Under.Required(() => Add("a")));
            Assert.Contains("TransactionScopeOption.Suppress", refusal.Message);
            using (NewScope(TransactionScopeOption.Suppress))
            {
                await Under.Required(() => Add("apart"));
            }
        }

        Assert.Equal("apart", Database.Names);
    }

    [Fact]
    public async Task On_SQLite_a_method_inside_a_scope_may_read_or_ask_to_be_apart()
    {
        using var _ = Start("SQLite");

        using (NewScope())
        {
            await Under.Required(() => Run("SELECT * FROM dog"));
            await Under.New(() => Add("apart"));
        }

        Assert.Equal("apart", Database.Names);
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task Work_in_a_scope_that_is_not_completed_rolls_the_method_back(string kind)
    {
        using var _ = Start(kind);
        Func<Task> hook = () => Task.Run(() => TransactionHooks.Current.AfterCommit(() => Heard.Add("committed")));

        foreach (var work in (Func<Task>[])[() => Add("a"), hook])
        {
            var failure = await Assert.ThrowsAsync<TransactionAbortedException>(() => Under.Required(async () =>
            {
                using var scope = NewScope();
                await work();
            }));
            Assert.Contains("Complete()", failure.Message);
        }

        Assert.Equal(("", 0), (Database.Names, Heard.Count));
    }

    [Theory, MemberData(nameof(Kinds))]
    public async Task A_scope_that_is_completed_or_only_reads_lets_the_method_commit(string kind)
    {
        using var _ = Start(kind);

        await Under.Required(async () =>
        {
            using (var scope = NewScope())
            {
                await Add("a");
                scope.Complete();
                await Add("b");
            }

            using (NewScope())
            {
                await Run("SELECT * FROM dog");
            }
        });

        Assert.Equal("a b", Database.Names);
    }

    internal static TransactionScope NewScope(TransactionScopeOption option = TransactionScopeOption.Required) =>
        new(option, TransactionScopeAsyncFlowOption.Enabled);
}
