using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Messaging;

namespace Springwood.Components;

/// <summary>Sends the events that a host's settings name through a broker.</summary>
internal static class EventForwarding
{
    private static readonly string[] Settings = ["Broker", "ContextKeys", "Forward", "PlainTextTopics"];

    /// <summary>Tells whether any event is forwarded, in which case components must start and stop.</summary>
    public static bool Add(IConfiguration configuration, IServiceCollection services)
    {
        var section = configuration.GetSection(Messenger.Section);
        foreach (var stray in section.GetChildren()
            .Where(setting => !Settings.Contains(setting.Key, StringComparer.OrdinalIgnoreCase)))
        {
            StatusChannel.Process.Report(
                new(StatusLevel.Warning, $"There is no such setting.{Hints.For(stray.Key, Settings)}", new(stray.Path)));
        }

        if (!section.GetSection("Forward").Exists())
        {
            return false;
        }

        MessageBrokerExtensions.AddMessenger(services);
        services.AddSingleton(root => new BrokerForwarder(root.GetRequiredService<Messenger>(), root));
        services.AddSingleton<IEventForwarder>(root => root.GetRequiredService<BrokerForwarder>());
        return true;
    }
}
