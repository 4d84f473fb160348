using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;

namespace Springwood.Aspects;

/// <summary>
/// Tells which of a host's services are scoped. Outside Development its root provider would hand those out for good.
/// </summary>
/// <param name="services">The host's services.</param>
/// <param name="lifetimeOf">How long a descriptor's service lives, which whoever wrote the descriptor knows.</param>
internal sealed class Registrations(IServiceCollection services, Func<ServiceDescriptor, ServiceLifetime> lifetimeOf)
{
    // Made at the first question, which an application with no advice never asks. Of two that race, either will do.
    private ConcurrentDictionary<(Type Type, object? Key), bool> Answers => field ??= new();

    public bool IsScoped(Type type, object? key) =>
        Answers.GetOrAdd((type, key), static (wanted, own) => own.FindLifetime(wanted) == ServiceLifetime.Scoped, this);

    // As in the container, a registration of the very type wins over an open generic one.
    private ServiceLifetime? FindLifetime((Type Type, object? Key) wanted)
    {
        var descriptor = FindLast(wanted.Type, wanted.Key);
        if (descriptor is null && wanted.Type.IsGenericType)
        {
            descriptor = FindLast(wanted.Type.GetGenericTypeDefinition(), wanted.Key);
        }

        return descriptor is null ? null : lifetimeOf(descriptor);
    }

    private ServiceDescriptor? FindLast(Type type, object? key) =>
        services.LastOrDefault(descriptor => descriptor.ServiceType == type && Equals(descriptor.ServiceKey, key));
}
