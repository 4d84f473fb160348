using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.AspNetCore.Baggage;

/// <summary>Adds baggage to the calls of a plain <c>new HttpClient()</c>, through the platform's diagnostic events.</summary>
internal sealed class HttpClientObserver(OutgoingBaggage baggage, LogDestination host)
    : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>, IDisposable
{
    private const string Listener = "HttpHandlerDiagnosticListener";
    private const string Call = "System.Net.Http.HttpRequestOut";
    private const string CallStart = Call + ".Start";

    private readonly List<IDisposable> _subscriptions = [];

    // The events are the whole process's, and another host in it has another allow-list.
    private bool IsOurs => (Flow.Top?.Unit?.Host ?? Destinations.Live.LastOrDefault()) == host;

    public void Start() => Keep(DiagnosticListener.AllListeners.Subscribe(this));

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == Listener)
        {
            Keep(value.Subscribe(this, name => name is Call or CallStart && IsOurs));
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "System.Net.Http keeps the properties of its payloads.")]
    public void OnNext(KeyValuePair<string, object?> value)
    {
        if (value.Key != CallStart || !IsOurs)
        {
            return;
        }

        if (value.Value?.GetType().GetProperty("Request")?.GetValue(value.Value) is HttpRequestMessage request)
        {
            baggage.Write(request);
        }
        else
        {
            StatusChannel.Process.ReportChangedPlatform(
                "HttpClient's diagnostic events", "Only clients from IHttpClientFactory send baggage.");
        }
    }

    public void OnCompleted()
    {
    }

    public void OnError(Exception error)
    {
    }

    public void Dispose()
    {
        IDisposable[] all;
        lock (_subscriptions)
        {
            all = [.. _subscriptions];
            _subscriptions.Clear();
        }

        foreach (var subscription in all)
        {
            subscription.Dispose();
        }
    }

    private void Keep(IDisposable subscription)
    {
        lock (_subscriptions)
        {
            _subscriptions.Add(subscription);
        }
    }
}
