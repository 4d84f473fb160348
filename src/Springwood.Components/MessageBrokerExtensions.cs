using Microsoft.Extensions.DependencyInjection.Extensions;
using Springwood.Components;

namespace Springwood.Messaging;

/// <summary>Adds a kind of broker to a container.</summary>
public static class MessageBrokerExtensions
{
    /// <summary>
    /// Adds a broker for the listeners and forwarded events that name it, and an <see cref="IMessagePublisher{T}"/> that has the
    /// name as its service key. The broker is made when it is first used, and disposed with the container.
    /// </summary>
    /// <param name="services">The application's services.</param>
    /// <param name="name">Its name, which listeners and settings may write in any letter case.</param>
    /// <param name="create">Makes the broker.</param>
    public static IServiceCollection AddMessageBroker(
        this IServiceCollection services, string name, Func<IServiceProvider, IMessageBroker> create)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(create);
        AddMessenger(services);
        services.AddKeyedSingleton(Messenger.KeyOf(name), (root, _) => create(root));
        services.TryAddKeyedSingleton(typeof(IMessagePublisher<>), name, typeof(MessagePublisher<>));
        return services;
    }

    internal static void AddMessenger(IServiceCollection services) => services.TryAddSingleton(root => new Messenger(root));
}
