using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>The open sessions, tenants and other scopes of <c>AddComponentScope</c>. Inject it to end one.</summary>
public sealed class ComponentScopes
{
    private const int SweepsInTimeout = 4;

    private static readonly TimeSpan LongestSweep = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, (ScopeKind Kind, Dictionary<string, OpenScope> Open)> _kinds = [];
    private readonly ConditionalWeakTable<IServiceProvider, OpenScope> _byHome = [];
    private readonly IServiceProvider _root;
    private readonly TimeProvider _time;
    private readonly Func<ILogger> _log;
    private ITimer? _sweeper;

    internal ComponentScopes(IServiceProvider root, IEnumerable<ScopeKind> kinds, Func<ILogger> log)
    {
        _root = root;
        _log = log;
        foreach (var kind in kinds)
        {
            _kinds[kind.Name] = (kind, []);
        }

        _time = (_kinds.Count == 0 ? null : root.GetService<TimeProvider>()) ?? TimeProvider.System;
    }

    /// <summary>
    /// Ends one, and returns whether it was open. Its objects are destroyed at once, or if a request, job or message is using
    /// them, as that ends. Whoever asks under this id from now on gets new ones.
    /// </summary>
    /// <exception cref="ArgumentException">There is no scope of that name.</exception>
    public async Task<bool> EndAsync(string scope, string id)
    {
        ArgumentNullException.ThrowIfNull(id);
        if (!_kinds.TryGetValue(scope, out var kind))
        {
            throw new ArgumentException($"There is no scope {Hints.Quote(scope)}.{Hints.For(scope, _kinds.Keys)}", nameof(scope));
        }

        OpenScope? open;
        List<OpenScope> unused;
        lock (_lock)
        {
            unused = kind.Open.TryGetValue(id, out open) ? End([open]) : [];
        }

        await DestroyAsync(unused).ConfigureAwait(false);
        return open is not null;
    }

    internal string? NameOf(IServiceProvider provider) =>
        _kinds.Count > 0 && _byHome.TryGetValue(provider, out var open) ? open.Kind.Name : null;

    internal string? FaultOf(BoundComponent component) => component.Definition.Scope is { } name && !_kinds.ContainsKey(name)
        ? $"{component.Label} lives in the scope {Hints.Quote(name)}, which nothing defines.{Hints.For(name, _kinds.Keys)} "
            + "Call services.AddComponentScope."
        : null;

    /// <summary>Has something made in the current scope of a component's kind, which is opened if need be.</summary>
    /// <param name="component">The component.</param>
    /// <param name="asking">The provider that it is asked from.</param>
    /// <param name="make">Makes or finds it in a provider.</param>
    internal T InCurrent<T>(BoundComponent component, IServiceProvider asking, Func<IServiceProvider, T> make)
    {
        string name = component.Definition.Scope!;
        if (NameOf(asking) == name)
        {
            return make(asking);
        }

        var (kind, all) = FaultOf(component) is { } fault ? throw new InvalidOperationException(fault) : _kinds[name];
        if (kind.CurrentId(asking) is not { Length: > 0 } id)
        {
            throw new InvalidOperationException(
                $"{component.Label} lives in a {name}, but there is no current one.{Step.Trail()}");
        }

        // Outside any request, it is in use only while it is made.
        using var brief = asking == _root ? new ScopeUse(this) : null;
        return make(Enter(kind, all, id, brief ?? asking.GetRequiredService<ScopeUse>()).Home.ServiceProvider);
    }

    internal Task ReleaseAsync(ScopeUse user)
    {
        List<OpenScope> unused;
        lock (_lock)
        {
            foreach (var open in user.Used)
            {
                open.Users.Remove(user);
                open.LastUsed = _time.GetTimestamp();
            }

            unused = user.Used.FindAll(open => open.HasEnded && open.Users.Count == 0);
            user.Used.Clear();
        }

        return DestroyAsync(unused);
    }

    internal Task EndAllAsync()
    {
        Interlocked.Exchange(ref _sweeper, null)?.Dispose();
        return EndWhereAsync(_ => true);
    }

    private OpenScope Enter(ScopeKind kind, Dictionary<string, OpenScope> all, string id, ScopeUse user)
    {
        lock (_lock)
        {
            if (!all.TryGetValue(id, out var open))
            {
                if (all.Count >= kind.MaxCount)
                {
                    throw new InvalidOperationException(
                        $"{all.Count} scopes of the kind \"{kind.Name}\" are open, which is its maxCount. End them, or give the "
                        + "kind an idleTimeout.");
                }

                open = all[id] = new(kind, id, _root.CreateAsyncScope());
                _byHome.Add(open.Home.ServiceProvider, open);
                _sweeper ??= StartSweeping();
            }

            if (open.Users.Add(user))
            {
                user.Used.Add(open);
            }

            return open;
        }
    }

    // The timer must not keep the context of the request that happened to come first.
    private ITimer? StartSweeping()
    {
        if (_kinds.Values.Min(each => each.Kind.IdleTimeout) / SweepsInTimeout is not { } period)
        {
            return null;
        }

        period = period < LongestSweep ? period : LongestSweep;
        using (ExecutionContext.SuppressFlow())
        {
            return _time.CreateTimer(_ => _ = EndWhereAsync(IsIdle), null, period, period);
        }
    }

    private bool IsIdle(OpenScope open) => open.Users.Count == 0 && _time.GetElapsedTime(open.LastUsed) >= open.Kind.IdleTimeout;

    private Task EndWhereAsync(Func<OpenScope, bool> test)
    {
        List<OpenScope> unused;
        lock (_lock)
        {
            unused = End([.. _kinds.Values.SelectMany(each => each.Open.Values).Where(test)]);
        }

        return DestroyAsync(unused);
    }

    /// <summary>Returns those that nobody uses.</summary>
    private List<OpenScope> End(List<OpenScope> ending)
    {
        foreach (var open in ending)
        {
            _kinds[open.Kind.Name].Open.Remove(open.Id);
            open.HasEnded = true;
        }

        return ending.FindAll(open => open.Users.Count == 0);
    }

    // An id may be a session's secret, so it is never logged.
    private async Task DestroyAsync(List<OpenScope> ended)
    {
        foreach (var open in ended)
        {
            try
            {
                await open.Home.DisposeAsync().ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                _log().Error(exception, $"Destroying a {open.Kind.Name:@scope} failed");
            }
        }
    }
}
