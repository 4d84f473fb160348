using System.Collections.Concurrent;
using Chat.Accounts;
using Microsoft.AspNetCore.SignalR;

namespace Chat.Rooms;

/// <summary>
/// The connections to this instance. A cookie is checked only as one opens, so this checks their sessions from then on.
/// </summary>
[Component]
public sealed class Audience(Sessions sessions)
{
    private readonly ConcurrentDictionary<string, HubCallerContext> _connections = new();

    public void Add(HubCallerContext connection) => _connections[connection.ConnectionId] = connection;

    public void Remove(HubCallerContext connection) => _connections.TryRemove(connection.ConnectionId, out _);

    /// <summary>The ids of the connections that may read.</summary>
    public string[] SignedIn()
    {
        CloseSignedOut();
        return [.. _connections.Keys];
    }

    [Scheduled(FixedDelay = "2s")]
    private void CloseSignedOut()
    {
        foreach (var connection in _connections.Values.Where(connection => !sessions.IsOpen(connection.User)))
        {
            Remove(connection);
            connection.Abort();
        }
    }
}
