using Microsoft.AspNetCore.SignalR;

namespace Chat.Rooms;

/// <summary>Shows each message to the people on this instance.</summary>
[Component, Log]
public sealed partial class Room(IHubContext<ChatHub> hub, History history, Audience audience)
{
    // <snippet chat-subscriber>
    [Subscribe]
    private async Task ShowAsync(MessagePosted message)
    {
        // A broker may deliver a message twice.
        if (history.TryAdd(message))
        {
            await hub.Clients.Clients(audience.SignedIn()).SendAsync("show", message);
            Log.Info("Showed it to the people here");
        }
    }
    // </snippet>
}
