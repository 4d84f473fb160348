using Microsoft.EntityFrameworkCore;
using Polly;

namespace Springwood.LibraryAspects.Tests;

public sealed class UnsavedChangeTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly App _app;
    private readonly IServiceScope _scope;
    private readonly Kennels _kennels;
    private int _calls;

    public UnsavedChangeTests()
    {
        _app = Kennels.StartApp(_folder);
        _scope = _app.Services.CreateScope();
        _kennels = _scope.ServiceProvider.GetRequiredService<Kennels>();
        _kennels.Add(new Dog { Name = "Hugo" });
        _kennels.SaveChanges();
        _kennels.ChangeTracker.Clear();
    }

    private string[] Names => [.. _kennels.Dogs.OrderBy(dog => dog.Id).Select(dog => dog.Name)];

    public void Dispose()
    {
        _scope.Dispose();
        _app.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task With_no_transaction_a_retry_does_not_save_what_a_failed_attempt_has_changed(bool isPipeline)
    {
        var pipeline = new ResiliencePipelineBuilder().AddRetry(new() { Delay = TimeSpan.Zero }).Build();
        using var supplied = Advice.Supply(pipeline, "vet");
        Func<Action, Task> run = isPipeline ? InPipelineAsync : RetryAsync;

        await run(() =>
        {
            _kennels.Dogs.Find(1).Name += "!";
            _kennels.Add(new Dog { Name = "Rex" });
            FailTwice();
            _kennels.SaveChanges();
        });

        Assert.Equal(["Hugo!", "Rex"], Names);
    }

    [Fact]
    public async Task Changes_among_the_callers_entities_end_the_retries_and_the_callers_own_stay()
    {
        var callers = _kennels.Add(new Dog { Name = "Bella" });

        await Assert.ThrowsAsync<IOException>(() => RetryAsync(() =>
        {
            _kennels.Add(new Dog { Name = "Rex" });
            FailTwice();
        }));

        Assert.Equal((1, EntityState.Added), (_calls, callers.State));
        Assert.Contains(_app.Logs.Events, logged => logged.Message.Contains("Make it [Transactional]"));
    }

    [Fact]
    public async Task A_call_that_leaves_the_context_alone_is_retried_whatever_is_changed_beside_it()
    {
        var changed = new TaskCompletionSource();
        var call = RetryAfterAsync(changed.Task);
        _kennels.Add(new Dog { Name = "Bella" });
        changed.SetResult();
        await call;
        await _kennels.SaveChangesAsync();

        Assert.Equal(["Hugo", "Bella"], Names);
    }

    [Fact]
    public async Task A_context_that_an_attempt_has_given_back_to_its_pool_is_left_to_its_next_user()
    {
        using var pool = new ServiceCollection()
            .AddPooledDbContextFactory<Kennels>(options => options.UseSqlite("Data Source=:memory:")).BuildServiceProvider();
        var factory = pool.GetRequiredService<IDbContextFactory<Kennels>>();
        Kennels next = null;

        await RetryAsync(() =>
        {
            using (var own = factory.CreateDbContext())
            {
                own.Add(new Dog());
            }

            using (ExecutionContext.SuppressFlow())
            {
                var other = new Thread(() => next ??= factory.CreateDbContext().Add(new Dog()).Context as Kennels);
                other.Start();
                other.Join();
            }

            FailTwice();
        });

        Assert.True(next.ChangeTracker.HasChanges());
    }

    private void FailTwice()
    {
        if (++_calls <= 2)
        {
            throw new IOException();
        }
    }

    [Retryable(Delay = "0")]
    private async Task RetryAsync(Action work) => await Task.Run(work);

    [Resilient("vet")]
    private async Task InPipelineAsync(Action work) => await Task.Run(work);

    [Retryable(Delay = "0")]
    private async Task RetryAfterAsync(Task signal)
    {
        await signal;
        FailTwice();
    }
}
