using System.Threading.Channels;

namespace Springwood.Components;

/// <summary>A bus's bounded queue, and the one worker that empties it in order.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class EventQueue(EventBus bus, IConfiguration? configuration)
{
    private const string SizeSetting = ComponentEnvironment.Section + ":EventQueueSize";
    private const int DefaultSize = 1024;

    private readonly Channel<QueuedEvent> _channel = Channel.CreateBounded<QueuedEvent>(SizeFrom(configuration?[SizeSetting]));
    private readonly CancellationTokenSource _givingUp = new();
    private readonly Lock _lock = new();
    private Task? _worker;

    public async Task AddAsync(QueuedEvent queued, CancellationToken cancellation)
    {
        lock (_lock)
        {
            _worker ??= DetachedTask.Run(WorkAsync);
        }

        // A subscriber does not wait for room, since the worker may be waiting for that subscriber.
        while (!_channel.Writer.TryWrite(queued))
        {
            if (EventUnit.Current is not null || !await _channel.Writer.WaitToWriteAsync(cancellation).ConfigureAwait(false))
            {
                await queued.DeliverAsync(cancellation).ConfigureAwait(false);
                return;
            }
        }
    }

    public async Task DrainAsync(CancellationToken cancellation)
    {
        _channel.Writer.TryComplete();
        try
        {
            if (_worker is { } worker && !_givingUp.IsCancellationRequested)
            {
                await worker.WaitAsync(cancellation).ConfigureAwait(false);
            }
        }
        catch (OperationCanceledException)
        {
            int lost = 0;
            while (_channel.Reader.TryRead(out _))
            {
                lost++;
            }

            await _givingUp.CancelAsync().ConfigureAwait(false);
            bus.Host.Log.Error($"Shutdown timed out, so one event was cancelled and {lost} more in the queue were not delivered");
        }
    }

    private static int SizeFrom(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return DefaultSize;
        }

        return int.TryParse(text, out int size) && size > 0
            ? size
            : throw new InvalidOperationException($"{SizeSetting} is {Hints.Quote(text)}, but must be a number above 0.");
    }

    private async Task WorkAsync()
    {
        await foreach (var queued in _channel.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            await queued.DeliverAsync(_givingUp.Token, bus.Host.Log).ConfigureAwait(false);
        }
    }
}
