using Chat.Accounts;
using Microsoft.AspNetCore.SignalR;

namespace Chat.Rooms;

/// <summary>Takes messages from browsers, and publishes each. It does not know whether a broker carries them.</summary>
[Log]
public sealed partial class ChatHub(IEventBus events, History history, Audience audience, Sessions sessions) : Hub
{
    private const int MaxLength = 500;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public override Task OnConnectedAsync()
    {
        // In this order no message falls between the two. The page shows one that comes twice once.
        audience.Add(Context);
        var (messages, since) = history.Read();
        return Clients.Caller.SendAsync("history", messages, since);
    }

    public override Task OnDisconnectedAsync(Exception? exception)
    {
        audience.Remove(Context);
        return Task.CompletedTask;
    }

    /// <summary>The browser makes the id, and sends a message again under the same one, so that it is never doubled.</summary>
    public async Task Post(string? id, string? text)
    {
        if (!sessions.IsOpen(Context.User))
        {
            Context.Abort();
            throw new HubException("You are signed out.");
        }

        if (!Guid.TryParseExact(id, "N", out var parsed))
        {
            throw new HubException("A message's id is 32 hex digits.");
        }

        if (text?.Trim() is not { Length: > 0 and <= MaxLength } trimmed)
        {
            throw new HubException($"A message has 1 to {MaxLength} characters.");
        }

        var message = new MessagePosted(parsed.ToString("N"), Context.User!.Identity!.Name!, trimmed, DateTimeOffset.UtcNow);
        using var scope = Mdc.Push(("chatId", message.Id), ("userName", message.Author));
        Log.Info($"Took a message of {trimmed.Length:@length} characters");
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            await events.PublishAsync(message, patience.Token);
        }
        catch (Exception exception)
        {
            string errorId = Log.WarnWithId(exception, "The message was not confirmed");
            throw new HubException($"It was not confirmed, though it may still arrive (error {errorId}).");
        }
    }
}
