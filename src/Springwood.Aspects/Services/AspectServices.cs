using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Springwood.CompilerServices;
using Springwood.Context;
using Springwood.Routing;

namespace Springwood.Aspects;

/// <summary>Finds the container from which the advice of a call gets its services.</summary>
internal static class AspectServices
{
    private static readonly ConditionalWeakTable<object, IServiceProvider> Makers = [];

    /// <summary>Whether objects of a type have advised methods, so that it matters which scope made them.</summary>
    public static bool IsAdvised(Type type) => type.IsDefined(typeof(AdvisedAttribute), inherit: true);

    /// <summary>Remembers the scope that made an object.</summary>
    public static void Bind(object instance, IServiceProvider scope) => Makers.TryAdd(instance, scope);

    public static T? Find<T>(object? instance, object? key = null)
        where T : class
    {
        if (Overrides.Supplied<T>(key) is { } supplied)
        {
            return supplied;
        }

        if (ProviderFor(instance) is not { } provider)
        {
            return null;
        }

        RequireScope(provider, typeof(T), key, instance);
        return key is null ? provider.GetService<T>() : provider.GetKeyedService<T>(key);
    }

    /// <summary>All that are registered as a service which a call can do without.</summary>
    /// <param name="service">The service.</param>
    /// <param name="list">Its <c>IEnumerable</c>.</param>
    /// <param name="instance">The object whose method is called.</param>
    public static IEnumerable<object> FindAll(Type service, Type list, object? instance)
    {
        if (Overrides.Supplied(service) is { } supplied)
        {
            return [supplied];
        }

        if (!TryFindRegistered(service, instance, out var provider))
        {
            return [];
        }

        RequireScope(provider, service, null, instance);
        return (IEnumerable<object>)provider.GetRequiredService(list);
    }

    /// <summary>The container's clock, else the system's, which also serves a call made while its container shuts down.</summary>
    public static TimeProvider FindClock(object? instance)
    {
        try
        {
            return Find<TimeProvider>(instance) ?? TimeProvider.System;
        }
        catch (ObjectDisposedException)
        {
            return TimeProvider.System;
        }
    }

    public static IServiceProvider? ProviderFor(object? instance)
    {
        var maker = instance is not null && Makers.TryGetValue(instance, out var found) ? found : null;
        return Overrides.Provider
            ?? (maker is not null && !IsRoot(maker) ? maker : null)
            ?? UnitServices.Current?.Provider
            ?? maker
            ?? Flow.Top?.Unit?.Host?.Services
            ?? OnlyHost();
    }

    public static IServiceProvider? ScopeFor(object? instance) =>
        ProviderFor(instance) is { } provider && !IsRoot(provider) ? provider : null;

    public static InvalidOperationException Missing(Type service, object? instance, object? key, string? howToRegister = null) =>
        new(
            $"Advice on {Describe(instance)} needs {service}{(key is null ? "" : $" with the key \"{key}\"")}, but "
            + (ProviderFor(instance) is null
                ? "no container of Springwood's made the object, and there is no current request, job or single host to take it "
                    + "from."
                : $"the container has none. {howToRegister ?? "Register it."}")
            + HintAtStockProvider(instance)
            + " In a test, write 'using var _ = Advice.Supply(service);' or 'using var _ = Advice.Off<TheAspect>();'.");

    // An object may outlive its scope or its container, and is then called as it is with none.
    private static bool TryFindRegistered(Type service, object? instance, [NotNullWhen(true)] out IServiceProvider? provider)
    {
        try
        {
            provider = ProviderFor(instance);
            return provider?.GetService<IServiceProviderIsService>()?.IsService(service) == true;
        }
        catch (ObjectDisposedException) when (OnlyHost()?.GetService<IServiceProviderIsService>()?.IsService(service) != true)
        {
            provider = null;
            return false;
        }
    }

    private static void RequireScope(IServiceProvider provider, Type service, object? key, object? instance)
    {
        if (provider.GetService<Registrations>()?.IsScoped(service, key) == true && IsRoot(provider))
        {
            throw new InvalidOperationException(
                $"Advice on {Describe(instance)} needs {service}, which is scoped, but the call is outside any scope. Take the "
                + "object from a scope, or put 'using (Mdc.Begin(scope.ServiceProvider))' around the call."
                + HintAtStockProvider(instance));
        }
    }

    // Such a provider cannot be asked which objects it has made.
    private static string HintAtStockProvider(object? instance) =>
        instance is null || Makers.TryGetValue(instance, out _) || Overrides.Provider is not null
            ? ""
            : " If the object is from services.BuildServiceProvider(), call BuildSpringwoodProvider() in its place, or put "
                + "'using (Advice.Use(scope.ServiceProvider))' around the call.";

    // Microsoft's root scope is its own scope factory.
    private static bool IsRoot(IServiceProvider provider) =>
        ReferenceEquals(provider.GetService<IServiceProvider>(), provider.GetService<IServiceScopeFactory>());

    // Among several, the wrong one's database could be written to.
    private static IServiceProvider? OnlyHost() =>
        Array.FindAll(Destinations.Live, live => live.Services is not null) is [var only] ? only.Services : null;

    private static string Describe(object? instance) => instance?.GetType().ToString() ?? "a static method";
}
