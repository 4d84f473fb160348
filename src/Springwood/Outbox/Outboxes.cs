using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Aspects;
using Springwood.Components;

namespace Springwood.Outbox;

/// <summary>One call of <c>AddOutbox</c>.</summary>
internal sealed record OutboxRegistration(string? Manager, Action<OutboxOptions>? Configure);

/// <summary>The outboxes of a container, one for each database, and which of them a flow stores its events in.</summary>
internal sealed class Outboxes : IDisposable
{
    private readonly IServiceProvider _root;
    private readonly OutboxMetrics[] _metrics;

    public Outboxes(IServiceProvider root)
    {
        _root = root;
        var configuration = root.GetService<IConfiguration>();
        if (!HostComponents.AreEnabled(configuration))
        {
            throw new InvalidOperationException(
                $"{HostComponents.EnabledSetting} is false, so the outbox would deliver nothing. Remove either.");
        }

        All =
        [
            .. from registration in root.GetServices<OutboxRegistration>()
               group registration.Configure by registration.Manager into same
               select new EventOutbox(OutboxSettings.Read(same.Aggregate((one, next) => one + next), configuration), root),
        ];
        _metrics = Array.ConvertAll(All, outbox => new OutboxMetrics(outbox.Store));
    }

    public EventOutbox[] All { get; }

    /// <summary>That of the database which a transaction would be on. If only one has an outbox, that one.</summary>
    public EventOutbox OfFlow => All is [var only] ? only : Of(TransactionAccess.ManagerNameOfFlow(_root));

    public EventOutbox? Find(string? manager) => Array.Find(All, outbox => outbox.Store.Options.Manager == manager);

    public EventOutbox Of(string? manager) => Find(manager) ?? throw new InvalidOperationException(
        $"The database of the transaction manager {(manager is null ? "with no name" : Hints.Quote(manager))} has no outbox, so "
        + "an event cannot be stored as one with its work. Give it one with services.AddOutbox("
        + $"{(manager is null ? "" : $"options => options.Manager = {Hints.Quote(manager)}")}).");

    /// <summary>That of a transaction's database.</summary>
    public EventOutbox Of(TransactionHooks transaction) => transaction.HasDatabase
        ? Of(transaction.ManagerName)
        : throw new InvalidOperationException(
            "The open transaction is on no ADO.NET database, so an event cannot be stored as one with its work. Publish from "
            + "an AfterCommit hook, or in a transaction on the outbox's database.");

    /// <summary>The container may be disposed without a stop.</summary>
    public void Dispose()
    {
        foreach (var outbox in All)
        {
            _ = outbox.StopAsync();
        }

        foreach (var metrics in _metrics)
        {
            metrics.Dispose();
        }
    }
}
