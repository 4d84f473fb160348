namespace Springwood.Components;

/// <summary>An object that a registration made, with the wrappers around it. It destroys each of them once.</summary>
internal sealed class Instance(Binding binding) : IDisposable, IAsyncDisposable
{
    private object? _original;
    private List<Layer>? _wrappers;
    private List<object>? _notOurs;
    private List<(Type Service, object? Value)>? _givenEarly;
    private bool _isFinished;
    private int _isDestroyed;

    public Binding Binding => binding;

    /// <summary>Null if the object is another registration's, or nothing.</summary>
    public ClassLifecycle? Lifecycle { get; private set; }

    public IComponentPostProcessor[] Processors { get; set; } = [];

    /// <summary>What the last post-processor returned.</summary>
    public object? Current { get; private set; }

    /// <summary>The outermost object of the real class, on which its members are called.</summary>
    public object? Target { get; private set; }

    public bool IsInitialized { get; set; }

    public bool IsSupplied { get; set; }

    /// <summary>Who was given it before it was finished.</summary>
    public string? EarlyHolder { get; set; }

    public IEnumerable<object> Objects => (_wrappers ?? []).Select(layer => layer.Value).Prepend(_original).OfType<object>();

    public void Begin(object? original, ClassLifecycle? lifecycle, bool isOwned)
    {
        _original = original;
        Current = original;
        Target = original;
        Lifecycle = lifecycle;
        Processors = lifecycle?.Processors ?? [];
        if (!isOwned)
        {
            Disown(original);
        }
    }

    public void Replace(object? replacement, IComponentPostProcessor by)
    {
        if (replacement != Current)
        {
            Current = replacement ?? throw new InvalidOperationException(
                $"{TypeNames.Of(by.GetType())} returned null for {Lifecycle!.Info}. Return the instance to leave it as it is.");
            Target = !IsInitialized && Lifecycle!.Type.IsInstanceOfType(replacement) ? replacement : Target;
            Wrap(replacement, null, by.GetType());
        }
    }

    /// <summary>Puts a wrapper around it, for one service type or for each that the wrapper has.</summary>
    public void Wrap(object wrapper, Type? onlyFor, Type by)
    {
        (_wrappers ??= []).Add(new(wrapper, onlyFor, by));
        if (wrapper != Target)
        {
            Wrappers.Add(wrapper, Target!);
            Disown(wrapper is IDisposable or IAsyncDisposable && OnlyPassesDisposalOn(wrapper) ? wrapper : null);
        }
    }

    /// <summary>Leaves an object for someone else to dispose.</summary>
    public void Disown(object? value)
    {
        if (value is IDisposable or IAsyncDisposable)
        {
            lock (this)
            {
                (_notOurs ??= []).Add(value);
            }
        }
    }

    public bool Holds(object value) => value == _original || _wrappers?.Exists(layer => layer.Value == value) == true;

    /// <summary>The outermost object that is of a service's type.</summary>
    public object? As(Type service)
    {
        object? value = _wrappers is null && !IsSupplied ? _original : Find(service, isDecorated: true) ?? throw Misfit(service);
        if (!_isFinished)
        {
            (_givenEarly ??= []).Add((service, value));
        }

        return value;
    }

    public object? Find(Type service, bool isDecorated)
    {
        for (int i = (_wrappers?.Count ?? 0) - 1; i >= 0; i--)
        {
            var (value, onlyFor, _) = _wrappers![i];
            if (onlyFor is null ? service.IsInstanceOfType(value) : isDecorated && onlyFor == service)
            {
                return value;
            }
        }

        return service.IsInstanceOfType(_original) ? _original : null;
    }

    public void Finish()
    {
        _isFinished = true;
        if (_wrappers is not null)
        {
            CheckWrappers(_wrappers);
        }
    }

    /// <summary>
    /// The root would keep each transient for good, so there it keeps only what has asked for destruction itself.
    /// </summary>
    public bool NeedsDestruction(bool isInRoot) =>
        (_original is IDisposable or IAsyncDisposable && !IsDisowned(_original))
        || _wrappers?.Exists(static layer => layer.Value is IDisposable or IAsyncDisposable) == true
        || Lifecycle is { Stoppers.Length: > 0 }
        || (Lifecycle is { IsWatched: true } && (!isInRoot || binding.Definition.IsComponent));

    public void Dispose() => Destruction.Wait(DestroyAsync(isSynchronous: true));

    public ValueTask DisposeAsync() => DestroyAsync(isSynchronous: false);

    // A DispatchProxy has each method of its interface, and so would dispose the original a second time.
    private static bool OnlyPassesDisposalOn(object wrapper) => wrapper is DispatchProxy && wrapper.GetType().BaseType is { } own
        && !own.IsAssignableTo(typeof(IDisposable)) && !own.IsAssignableTo(typeof(IAsyncDisposable));

    private bool IsDisowned(object value) => _notOurs?.Contains(value, ReferenceEqualityComparer.Instance) == true;

    private ValueTask DestroyAsync(bool isSynchronous) =>
        Interlocked.Exchange(ref _isDestroyed, 1) != 0 || !NeedsDestruction(isInRoot: false) ? default : Destruction.RunAsync(
            this, Objects.Reverse().Except(_notOurs ?? [], ReferenceEqualityComparer.Instance)!, isSynchronous);

    private void CheckWrappers(List<Layer> wrappers)
    {
        foreach (var (wrapper, _, by) in wrappers)
        {
            if (!binding.ServiceTypes.Any(service => service.IsInstanceOfType(wrapper))
                && !binding.PassedOnAs.Any(service => service.IsInstanceOfType(wrapper)))
            {
                throw new InvalidOperationException(
                    $"{TypeNames.Of(by)} replaced {binding.Label} with a {TypeNames.Of(wrapper.GetType())}, which is no "
                    + $"{string.Join(" or ", binding.ServiceTypes.Select(TypeNames.Of))}. Register it under an interface that "
                    + "both have.");
            }
        }

        if (_givenEarly?.Exists(given => Find(given.Service, isDecorated: true) != given.Value) == true)
        {
            throw new InvalidOperationException(
                $"{binding.Label} is in a cycle, so {EarlyHolder} was given it before {TypeNames.Of(wrappers[^1].By)} "
                + "wrapped it, and would bypass the wrapper. Inject it there as Lazy<T>.");
        }
    }

    private InvalidOperationException Misfit(Type service) => new(
        $"A post-processor supplied a {TypeNames.Of(_original!.GetType())} for {binding.Label}, which is no "
        + $"{TypeNames.Of(service)}. Ask for it by an interface that it has.");

    private readonly record struct Layer(object Value, Type? OnlyFor, Type By);
}
