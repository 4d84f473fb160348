namespace Springwood.Aspects;

/// <summary>What a test has switched off or supplied in its own flow, newest first.</summary>
internal sealed class Overrides : IDisposable
{
    private static readonly AsyncLocal<Overrides?> Top = new();

    private readonly Overrides? _outer = Top.Value;
    private int _isDisposed;

    private Overrides()
    {
    }

    /// <summary>Whether any flow has an aspect off. While none has, a call reads no async-local.</summary>
    public static bool AnyAreOff => Switches.Count > 0;

    public static IServiceProvider? Provider => Live().FirstOrDefault(o => o.Services is not null)?.Services;

    private Type? Aspect { get; init; }

    private object? Service { get; init; }

    private object? Key { get; init; }

    private IServiceProvider? Services { get; init; }

    public static Overrides SwitchOff(Type aspect)
    {
        Interlocked.Increment(ref Switches.Count);
        return Top.Value = new() { Aspect = aspect };
    }

    public static Overrides Supply(object service, object? key) => Top.Value = new() { Service = service, Key = key };

    public static Overrides Use(IServiceProvider services) => Top.Value = new() { Services = services };

    public static bool IsOff(AspectAttribute aspect) => Live().Any(o => o.Aspect?.IsInstanceOfType(aspect) == true);

    public static T? Supplied<T>(object? key)
        where T : class =>
            Top.Value is null ? null : Live().Where(o => Equals(o.Key, key)).Select(o => o.Service).OfType<T>().FirstOrDefault();

    public static object? Supplied(Type service) =>
        Top.Value is null
            ? null
            : Live().Where(o => o.Key is null).Select(o => o.Service).FirstOrDefault(service.IsInstanceOfType);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0 && Aspect is not null)
        {
            Interlocked.Decrement(ref Switches.Count);
        }

        if (Top.Value == this)
        {
            Top.Value = _outer;
        }
    }

    private static IEnumerable<Overrides> Live() => Top.Value is { } top ? top.AndOuter().Where(o => o._isDisposed == 0) : [];

    private IEnumerable<Overrides> AndOuter()
    {
        for (var current = this; current is not null; current = current._outer)
        {
            yield return current;
        }
    }

    // In a class with no static constructor, so that reading it needs no check for one.
    private static class Switches
    {
        public static int Count;
    }
}
