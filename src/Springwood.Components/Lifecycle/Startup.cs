namespace Springwood.Components;

/// <summary>Starts a container's eager components in the order of their dependencies, and stops its post-processors.</summary>
internal sealed class Startup(ComponentContext context)
{
    private readonly HashSet<Binding> _starting = [];
    private readonly Stack<IComponentPostProcessor> _running = [];
    private readonly Lock _lock = new();
    private Task? _start;
    private Task? _stop;

    /// <summary>Dependencies come before what needs them.</summary>
    public Binding[] Order { get; set; } = [];

    /// <summary>The component that was last asked for too soon.</summary>
    public Binding? Awaited { get; set; }

    /// <summary>Is raised once the eager components are made, before jobs and listeners run.</summary>
    public event Action? Made;

    /// <summary>Is raised once all components and post-processors have started.</summary>
    public event Action? Started;

    public Task StartAsync(CancellationToken cancellation) => _start ??= RunAsync(cancellation);

    public Task StopAsync(CancellationToken cancellation)
    {
        lock (_lock)
        {
            return _stop ??= StopProcessorsAsync(cancellation);
        }
    }

    /// <summary>Starts the asynchronous singletons that a member of a cycle leads to, those outside any cycle first.</summary>
    public async Task StartAheadOfAsync(Binding member, CancellationToken cancellation)
    {
        var needed = DependencyGraph.Reach(member);
        foreach (var other in Order.Where(each => each.IsAsync && needed.Contains(each)).OrderBy(each => each.IsInCycle))
        {
            if (!_starting.Contains(other))
            {
                await StartAsync(other, cancellation).ConfigureAwait(false);
            }
        }
    }

    private async Task RunAsync(CancellationToken cancellation)
    {
        try
        {
            bool anyAsync = Array.Exists(Order, binding => binding.IsAsync);
            foreach (var binding in Order)
            {
                cancellation.ThrowIfCancellationRequested();

                // In a cycle the asynchronous ones go first, and make the others as they are injected.
                if (anyAsync && binding is { IsInCycle: true, IsAsync: false })
                {
                    await StartAheadOfAsync(binding, cancellation).ConfigureAwait(false);
                }

                await StartAsync(binding, cancellation).ConfigureAwait(false);
            }

            Made?.Invoke();
            foreach (var processor in context.Processors.All)
            {
                _running.Push(processor);
                await processor.StartAsync(context.Root, cancellation).ConfigureAwait(false);
            }

            Slot.StopFirst(context);
            Started?.Invoke();
        }
        catch
        {
            await StopAsync(CancellationToken.None).ConfigureAwait(false);
            await context.Singletons.DestroyDeclaredAsync().ConfigureAwait(false);
            throw;
        }
    }

    // What a factory asks for cannot be known beforehand. If it has not started, it is started and the factory is tried again.
    private async Task StartAsync(Binding binding, CancellationToken cancellation)
    {
        _starting.Add(binding);
        while (true)
        {
            try
            {
                Awaited = null;
                await binding.StartAsync(cancellation).ConfigureAwait(false);
                return;
            }
            catch (InvalidOperationException) when (Awaited is { IsEager: true } first && !_starting.Contains(first))
            {
                await StartAsync(first, cancellation).ConfigureAwait(false);
            }
        }
    }

    private async Task StopProcessorsAsync(CancellationToken cancellation)
    {
        await context.Children.DisposeAllAsync().ConfigureAwait(false);
        while (_running.TryPop(out var processor))
        {
            try
            {
                await processor.StopAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception exception)
            {
                context.Log.Error(exception, $"Stopping {TypeNames.Of(processor.GetType()):@component} failed");
            }
        }
    }
}
