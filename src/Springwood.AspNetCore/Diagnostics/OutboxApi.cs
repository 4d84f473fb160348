using System.Data.Common;
using System.Globalization;
using System.Text.Json;
using Springwood.Outbox;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Shows each outbox's backlog and parked events, and retries or discards one.</summary>
internal sealed class OutboxApi(IServiceProvider services, Changes changes)
{
    private const int MostListed = 100;

    // A database that hangs must not take the rest of Health with it.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private EventOutbox[] All => services.GetService<Outboxes>()?.All ?? [];

    public async Task ListAsync(HttpContext context)
    {
        var views = await Task.WhenAll(All.Select(outbox => ReadAsync(outbox, context.RequestAborted)));
        await JsonAnswer.WriteAsync(context, json => json.WriteArray("outboxes", views, view => Write(json, view)));
    }

    public Task RetryAsync(HttpContext context, JsonElement body) =>
        ChangeAsync(context, body, "retried", (outbox, id) => outbox.RetryAsync(id));

    public Task DiscardAsync(HttpContext context, JsonElement body) =>
        ChangeAsync(context, body, "discarded", (outbox, id) => outbox.DiscardAsync(id));

    private static async Task<View> ReadAsync(EventOutbox outbox, CancellationToken aborted)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        patience.CancelAfter(Patience);
        var view = new View(outbox.Store.Options.Manager);
        try
        {
            var token = patience.Token;
            return view with
            {
                Status = await outbox.GetStatusAsync(token).WaitAsync(token),
                Parked = await outbox.ListParkedAsync(0, MostListed, token).WaitAsync(token),
            };
        }
        catch (Exception failure)
        {
            return view with { Problem = patience.IsCancellationRequested ? "Its database does not answer." : failure.Message };
        }
    }

    private static void Write(Utf8JsonWriter json, View view)
    {
        json.WriteString("manager", view.Manager);
        json.WriteShown("problem", view.Problem);
        if (view.Status is { } status)
        {
            json.WriteNumber("backlog", status.Backlog);
            json.WriteNumber("ageSeconds", Math.Round(status.Age.TotalSeconds));
            json.WriteNumber("parkedCount", status.Parked);
        }

        json.WriteArray("parked", view.Parked, parked =>
        {
            json.WriteString("id", parked.Id.ToString(CultureInfo.InvariantCulture));
            json.WriteShown("eventType", parked.EventType);
            json.WriteShown("subscriber", parked.Subscriber);
            json.WriteTime("storedAt", parked.StoredAt);
            json.WriteNumber("attempts", parked.Attempts);
            json.WriteShown("cause", parked.Cause);
            json.WriteShown("errorId", parked.ErrorId);
        });
    }

    private async Task ChangeAsync(HttpContext context, JsonElement body, string done, Func<EventOutbox, long, Task<bool>> change)
    {
        Changes.AllowOnly(body, "Send the \"id\" of a parked event, and with several outboxes its \"manager\".", "id", "manager");
        string? manager = Changes.Text(body, "manager");
        var outbox = Array.Find(All, each => each.Store.Options.Manager == manager)
            ?? throw new FormatException("No outbox has that \"manager\".");
        if (!long.TryParse(Changes.Text(body, "id"), CultureInfo.InvariantCulture, out long id))
        {
            throw new FormatException("\"id\" must be the number of a parked event.");
        }

        try
        {
            if (!await change(outbox, id))
            {
                throw new FormatException("That event is not parked. Someone else may have retried or discarded it.");
            }
        }
        catch (DbException failure)
        {
            throw new BadHttpRequestException(
                $"The outbox's database failed: {failure.Message}", StatusCodes.Status503ServiceUnavailable, failure);
        }

        changes.Log(context, $"{done} the parked event {id}{(manager is null ? "" : $" of {manager}")}");
    }

    private sealed record View(string? Manager)
    {
        public OutboxStatus? Status { get; init; }

        public IReadOnlyList<ParkedEvent> Parked { get; init; } = [];

        public string? Problem { get; init; }
    }
}
