using System.Security.Claims;

namespace Springwood.LibraryAspects.Tests;

public sealed class CallerTests : IDisposable
{
    private readonly App _app = new();
    private readonly TaskCompletionSource<string> _release = new();
    private int _counted;

    public void Dispose() => _app.Dispose();

    [Fact]
    public async Task Once_its_container_is_disposed_the_method_runs_uncached()
    {
        Assert.Equal((1, 2, 1), (Count(), await CountAsync(), Count()));

        await _app.Services.DisposeAsync();

        Assert.Equal((3, 4), (Count(), await CountAsync()));
    }

    [Fact]
    public async Task The_method_has_its_callers_context_and_user_and_a_hit_is_authorized()
    {
        using var cancel = new CancellationTokenSource();
        using (CurrentUser.Set(new ClaimsPrincipal(new ClaimsIdentity([new Claim(ClaimTypes.Name, "Ann")], "test"))))
        using (Mdc.Push("dogId", 5))
        {
            Assert.Equal("Ann 5", await WhoAsync(cancel.Token));
        }

        await Assert.ThrowsAsync<AccessDeniedException>(async () => await WhoAsync(default));
    }

    [Fact]
    public async Task Callers_at_one_time_share_one_load()
    {
        var first = FindAsync(1, _ => _release.Task);
        var others = Enumerable.Range(0, 20).Select(_ => FindAsync(1, _ => Task.FromResult("own"))).ToList();
        _release.SetResult("first's");

        Assert.All(await Task.WhenAll([first, .. others]), name => Assert.Equal("first's", name));
    }

    [Fact]
    public async Task One_callers_cancellation_or_failure_reaches_no_other_and_is_not_kept()
    {
        using var cancelFirst = new CancellationTokenSource();
        using var cancelThird = new CancellationTokenSource();
        var first = FindAsync(1, _release.Task.WaitAsync, cancelFirst.Token);
        var second = FindAsync(1, _ => Task.FromResult("second's"));
        var third = FindAsync(1, _ => Task.FromResult("third's"), cancelThird.Token);

        await cancelThird.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => third);
        await cancelFirst.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => first);

        Assert.Equal("second's", await second);
        await Assert.ThrowsAsync<IOException>(() => FindAsync(2, _ => throw new IOException()));
        Assert.Equal("later", await FindAsync(2, _ => Task.FromResult("later")));
    }

    [Fact]
    public async Task An_eviction_during_a_load_leaves_no_old_value()
    {
        var slow = FindAsync(1, _ => _release.Task);
        await ChangeAsync(1, () => Task.CompletedTask);
        _release.SetResult("old");
        await slow;

        Assert.Equal("new", await FindAsync(1, _ => Task.FromResult("new")));
    }

    [Fact]
    public async Task An_evicting_method_reads_past_the_cache_and_evicts_also_when_it_fails()
    {
        await FindAsync(1, _ => Task.FromResult("old"));

        await Assert.ThrowsAsync<IOException>(() => ChangeAsync(1, async () =>
        {
            Assert.Equal("half", await FindAsync(1, _ => Task.FromResult("half")));
            throw new IOException();
        }));

        Assert.Equal("new", await FindAsync(1, _ => Task.FromResult("new")));
    }

    [Cacheable("counts")]
    private int Count() => ++_counted;

    [Cacheable("counts")]
    private Task<int> CountAsync() => Task.FromResult(++_counted);

    [Cacheable("users"), Authorized]
    private async ValueTask<string> WhoAsync(CancellationToken token)
    {
        await Task.Yield();
        return $"{CurrentUser.Principal.Identity.Name} {Mdc.Get("dogId")}";
    }

    [Cacheable("callers")]
    private Task<string> FindAsync(
        [CacheKey] int id, Func<CancellationToken, Task<string>> load, CancellationToken token = default) => load(token);

    [CacheEvict("callers")]
    private Task ChangeAsync([CacheKey] int id, Func<Task> work) => work();
}
