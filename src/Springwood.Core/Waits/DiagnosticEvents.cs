using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.Diagnostics;

/// <summary>Observes some events of each <see cref="DiagnosticListener"/> of one name, until it is disposed.</summary>
internal sealed class DiagnosticEvents : IObserver<DiagnosticListener>, IObserver<KeyValuePair<string, object?>>, IDisposable
{
    public const string HttpListener = "HttpHandlerDiagnosticListener";

    // To ask for HttpClient's newer events would make it start an activity, and send a traceparent that it otherwise would not.
    public const string HttpRequest = "System.Net.Http.Request";
    public const string HttpResponse = "System.Net.Http.Response";

    private readonly string _listener;
    private readonly Dictionary<string, Action<object?>> _handlers;
    private readonly List<IDisposable> _subscriptions = [];
    private bool _isDisposed;

    /// <param name="listener">The listeners' name.</param>
    /// <param name="handlers">What takes the payload of each event.</param>
    public DiagnosticEvents(string listener, Dictionary<string, Action<object?>> handlers)
    {
        _listener = listener;
        _handlers = handlers;
        Keep(DiagnosticListener.AllListeners.Subscribe(this));
    }

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A library keeps the properties of its payloads.")]
    public static T? Read<T>(object? payload, string property)
        where T : class => payload?.GetType().GetProperty(property)?.GetValue(payload) as T;

    public void OnNext(DiagnosticListener value)
    {
        if (value.Name == _listener)
        {
            Keep(value.Subscribe(this, _handlers.ContainsKey));
        }
    }

    // It also gets the events that other observers have asked for.
    public void OnNext(KeyValuePair<string, object?> value)
    {
        try
        {
            _handlers.GetValueOrDefault(value.Key)?.Invoke(value.Value);
        }
        catch (Exception failure)
        {
            StatusChannel.Process.ReportFault($"The diagnostic event {value.Key} could not be read.", failure);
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
            _isDisposed = true;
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
            if (!_isDisposed)
            {
                _subscriptions.Add(subscription);
                return;
            }
        }

        subscription.Dispose();
    }
}
