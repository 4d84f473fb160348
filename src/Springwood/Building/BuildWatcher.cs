using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Springwood.Hosting;

/// <summary>
/// Acts just before and just after a host builds its container. It listens to the events that the host sends for test tools, so
/// it takes no part in choosing the container, and works with Autofac's as with Microsoft's.
/// </summary>
internal sealed class BuildWatcher : IObserver<DiagnosticListener>
{
    // Weak, since a builder may never be built.
    private readonly WeakReference<WatchedBuilder> _watched;
    private readonly IDisposable? _subscription;

    private BuildWatcher(WatchedBuilder watched)
    {
        _watched = new(watched);
        _subscription = DiagnosticListener.AllListeners.Subscribe(this);
    }

    /// <summary>
    /// Each builder has a watcher of its own. Being newer than a test tool's listener, it hears of the build after that one, and
    /// so sees the services that the test has replaced.
    /// </summary>
    public static WatchedBuilder Watch()
    {
        var watched = new WatchedBuilder();
        _ = new BuildWatcher(watched);
        return watched;
    }

    public void OnNext(DiagnosticListener listener)
    {
        if (!_watched.TryGetTarget(out _))
        {
            _subscription?.Dispose();
        }
        else if (listener.Name == "Microsoft.Extensions.Hosting")
        {
            // The host disposes the listener, and with it this subscription, when the build ends.
            listener.Subscribe(new Build(this, listener));
        }
    }

    public void OnCompleted()
    {
    }

    public void OnError(Exception error)
    {
    }

    private static void StartLogging(HostSetup setup, IHost host)
    {
        try
        {
            HostLogging.Start(host.Services);
        }
        catch
        {
            setup.Logging.Abandon();
            throw;
        }
    }

    private void Hear(DiagnosticListener listener, KeyValuePair<string, object?> message)
    {
        if (!_watched.TryGetTarget(out var watched))
        {
            return;
        }

        if (message is ("HostBuilding", IHostBuilder builder) && watched.Setup is not { IsFinished: true })
        {
            Join(builder, watched, listener);
        }
        else if (message is ("HostBuilt", IHost host) && watched.Setup is { IsFinished: true } setup
            && host.Services.GetService<HostSetup>() == setup)
        {
            StartLogging(setup, host);
        }
    }

    /// <summary>The event is about any host of the process. Only its services show for certain whether it is ours.</summary>
    private void Join(IHostBuilder builder, WatchedBuilder watched, DiagnosticListener listener)
    {
        // One of .NET's builders shares its properties with the one that its event carries, and so is known a step earlier.
        if (builder.Properties == watched.Setup?.Builder.Properties)
        {
            watched.Setup.EndApplication();
        }

        IServiceCollection? ours = null;
        builder.ConfigureServices((_, services) =>
        {
            if (watched.Setup is { IsFinished: false } setup && HostSetup.Find(services) == setup)
            {
                ours = services;
                _subscription?.Dispose();
                listener.Subscribe(new BuildOutcome(setup));
                setup.Finish(services);
            }
        });

        // Any other container is configured through a builder of its own.
        builder.ConfigureContainer<object>((_, container) =>
        {
            if (container == ours)
            {
                watched.Setup!.UseMicrosoftContainer();
            }
        });
    }

    /// <summary>Hears the events of one host's build.</summary>
    private sealed class Build(BuildWatcher watcher, DiagnosticListener listener) : IObserver<KeyValuePair<string, object?>>
    {
        public void OnNext(KeyValuePair<string, object?> message) => watcher.Hear(listener, message);

        public void OnCompleted()
        {
        }

        public void OnError(Exception error)
        {
        }
    }
}
