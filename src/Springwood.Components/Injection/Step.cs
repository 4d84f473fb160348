using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>One link in the chain of what this thread is making. It finds cycles, on which the container would hang.</summary>
internal class Step : IDisposable
{
    // A factory or a constructor may ask for its own service and stop in time, which the container allows. So only a recursion
    // that goes deeper than this, or nearly out of stack, is taken for a cycle.
    private const int MostTransientRepeats = 2000;
    private const int MostSharedRepeats = 32;

    // The container moves to another thread when the stack is low, and this chain would not follow.
    private const int StackMargin = 64 * 1024;

    [ThreadStatic]
    private static Step? s_top;

    private readonly Type _type;
    private readonly Step? _outer;
    private readonly int _repeats;
    private readonly bool _isRetracing;

    /// <param name="maker">What is the same each time that the same thing is made.</param>
    /// <param name="type">The class, or a factory's service.</param>
    /// <param name="scope">The scope that it is made in.</param>
    /// <param name="services">The registrations, among which the links of a cycle that took no step are sought.</param>
    /// <param name="mostRepeats">How often the maker may be entered again from within itself.</param>
    public Step(object maker, Type type, IServiceProvider scope, IServiceCollection services, int mostRepeats)
    {
        Maker = maker;
        _type = type;
        Scope = scope;
        _outer = s_top;
        _isRetracing = _outer is { _isRetracing: true };
        if (FindEarlier() is { } earlier)
        {
            if (earlier._isRetracing)
            {
                throw Cycle(earlier, services);
            }

            // A cycle goes round once more, this time noting what each factory asks for, so that the error can name it all.
            _repeats = earlier._repeats + 1;
            _isRetracing |= _repeats > mostRepeats || IsStackLow();
        }

        s_top = this;
    }

    public static Step? Top => s_top;

    public object Maker { get; }

    public IServiceProvider Scope { get; }

    /// <summary>What a factory method for injection points is serving.</summary>
    public InjectionPoint? Point { get; init; }

    /// <summary>The service that it asked for last.</summary>
    public Type? Asked { get; set; }

    /// <summary>Whether it has called a factory, which may return what it is given.</summary>
    public bool IsInFactory { get; private set; }

    /// <summary>How deep an ordinary registration may ask for itself.</summary>
    public static int MostRepeatsOf(ServiceLifetime lifetime) =>
        lifetime == ServiceLifetime.Transient ? MostTransientRepeats : MostSharedRepeats;

    public static Step? Find(object maker)
    {
        var step = s_top;
        while (step is not null && step.Maker != maker)
        {
            step = step._outer;
        }

        return step;
    }

    /// <summary>Whether what is being made is for something that outlives requests.</summary>
    public static bool IsForLongLived()
    {
        var step = s_top;
        while (step is not null && step.Maker is not BoundComponent { Plan.IsLongLived: true })
        {
            step = step._outer;
        }

        return step is not null;
    }

    /// <summary>The chain as a sentence to end a message with, or nothing if it is trivial.</summary>
    public static string Trail() => s_top is { _outer: not null } top
        ? $" The chain is {string.Join(" -> ", top.From(null).Select(step => TypeNames.Short(step._type)))}."
        : "";

    public object? Call(Func<IServiceProvider, object?, object> factory, object? key)
    {
        IsInFactory = true;
        return factory(_isRetracing ? new Watched(this) : Scope, key);
    }

    public void Dispose() => s_top = _outer;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsStackLow()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return true;
        }

        return IsStackLowBeyond(stackalloc byte[StackMargin]);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsStackLowBeyond(Span<byte> margin) =>
        margin.IsEmpty || !RuntimeHelpers.TryEnsureSufficientExecutionStack();

    private Step? FindEarlier()
    {
        var earlier = _outer;
        while (earlier is not null && !(earlier.Maker.Equals(Maker) && earlier.Scope == Scope))
        {
            earlier = earlier._outer;
        }

        return earlier;
    }

    private InvalidOperationException Cycle(Step first, IServiceCollection services)
    {
        Step[] loop = [.. _outer!.From(first), this];
        var types = loop.Zip(
            loop.Skip(1), (step, next) => CycleLinks.Between(step.Asked, next._type, services).Prepend(step._type));
        return new($"There is a cycle: {string.Join(" -> ", types.SelectMany(each => each).Append(_type).Select(TypeNames.Of))}. "
            + CycleLinks.Fix);
    }

    private Stack<Step> From(Step? first)
    {
        var steps = new Stack<Step>();
        for (var step = this; step is not null && step != first?._outer; step = step._outer)
        {
            steps.Push(step);
        }

        return steps;
    }

    private sealed class Watched(Step step) : IKeyedServiceProvider
    {
        public object? GetService(Type serviceType) => step.Scope.GetService(step.Asked = serviceType);

        public object? GetKeyedService(Type serviceType, object? serviceKey) =>
            step.Scope.GetKeyedService(step.Asked = serviceType, serviceKey);

        public object GetRequiredKeyedService(Type serviceType, object? serviceKey) =>
            step.Scope.GetRequiredKeyedService(step.Asked = serviceType, serviceKey);
    }
}
