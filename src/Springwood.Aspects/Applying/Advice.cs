using Springwood.Aspects;
using Springwood.CompilerServices;

namespace Springwood;

/// <summary>Decorators for classes that you cannot edit, the services of aspects, and switches for tests.</summary>
public static class Advice
{
    /// <summary>
    /// Wraps an object in a generated decorator of its interface. The given aspects advise each method, the first outermost, and
    /// inside them run those that the interface has as attributes.
    /// </summary>
    /// <typeparam name="T">The interface.</typeparam>
    public static T Decorate<T>(T inner, params AspectAttribute[] aspects)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(inner);
        return Decorators.Find<T>(aspects)(inner, aspects);
    }

    /// <summary>Leaves an aspect out of this flow's calls until the result is disposed.</summary>
    public static IDisposable Off<TAspect>()
        where TAspect : AspectAttribute => Overrides.SwitchOff(typeof(TAspect));

    /// <summary>Gives the aspects of this flow a service until the result is disposed.</summary>
    /// <param name="service">The service.</param>
    /// <param name="key">Its key, such as the name of a transaction manager.</param>
    public static IDisposable Supply<TService>(TService service, object? key = null)
        where TService : class
    {
        ArgumentNullException.ThrowIfNull(service);
        return Overrides.Supply(service, key);
    }

    /// <summary>Has the aspects of this flow take their services from a provider until the result is disposed.</summary>
    public static IDisposable Use(IServiceProvider services)
    {
        ArgumentNullException.ThrowIfNull(services);
        return Overrides.Use(services);
    }

    /// <summary>
    /// A service for the advice of a call. It comes from what a test supplied, else from the scope that made the object, else
    /// from the scope of the current request or job, else from the host.
    /// </summary>
    /// <param name="instance">The call's <see cref="ICall.Instance"/>.</param>
    /// <param name="key">The key of a keyed service.</param>
    /// <exception cref="InvalidOperationException">There is no such service.</exception>
    public static T GetService<T>(object? instance, object? key = null)
        where T : class => AspectServices.Find<T>(instance, key) ?? throw AspectServices.Missing(typeof(T), instance, key);

    /// <summary>As <see cref="GetService"/>, but null if there is no such service, or no container.</summary>
    public static T? FindService<T>(object? instance, object? key = null)
        where T : class => AspectServices.Find<T>(instance, key);
}
