using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Springwood.History;

/// <summary>
/// Gives up on a source that has fallen silent, and does not ask it again. It runs apart from its reader, since a driver may
/// block its thread or ignore its token.
/// </summary>
internal sealed class TimeLimitedHistory(ILogHistory source, TimeProvider time) : ILogHistory
{
    /// <summary>How long a source may give no event and report no progress.</summary>
    public static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

    private const int MostWaitingEvents = 16;

    private bool _isGivenUp;

    public string Name => source.Name;

    /// <exception cref="TimeoutException">The source has been given up.</exception>
    public async IAsyncEnumerable<LogEntry> SearchAsync(
        HistoryQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        if (_isGivenUp)
        {
            throw Silence();
        }

        // It stays undisposed, since a source that has been given up may still hold its token.
        var stop = new CancellationTokenSource();
        var found = Channel.CreateBounded<LogEntry>(MostWaitingEvents);
        var copying = Task.Run(() => CopyAsync(query, progress, found.Writer, stop.Token), CancellationToken.None);
        try
        {
            while (await WaitForEventAsync(found.Reader, progress, cancellationToken).ConfigureAwait(false))
            {
                while (found.Reader.TryRead(out var entry))
                {
                    yield return entry;
                }
            }

            await copying.ConfigureAwait(false);
        }
        finally
        {
            // A driver's reaction to the token may hang too.
            _ = stop.CancelAsync();
            if (!_isGivenUp)
            {
                await copying.WaitAsync(LongestSilence, time, CancellationToken.None)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private static TimeoutException Silence() => new($"it has not answered in {LongestSilence.TotalSeconds} seconds.");

    private async Task CopyAsync(
        HistoryQuery query, SearchProgress progress, ChannelWriter<LogEntry> found, CancellationToken stop)
    {
        try
        {
            await foreach (var entry in source.SearchAsync(query, progress, stop).ConfigureAwait(false))
            {
                await found.WriteAsync(entry, stop).ConfigureAwait(false);
            }
        }
        finally
        {
            found.Complete();
        }
    }

    private async Task<bool> WaitForEventAsync(ChannelReader<LogEntry> found, SearchProgress progress, CancellationToken token)
    {
        var next = found.WaitToReadAsync(token).AsTask();
        while (true)
        {
            long done = progress.Done;
            try
            {
                return await next.WaitAsync(LongestSilence, time, token).ConfigureAwait(false);
            }
            catch (TimeoutException)
            {
                if (progress.Done == done)
                {
                    _isGivenUp = true;
                    throw Silence();
                }
            }
        }
    }
}
