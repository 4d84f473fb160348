namespace Springwood.Logging.Engine;

/// <summary>
/// Calls back when a configuration's files have changed. It compares their bytes on a timer, since file notifications miss a
/// swapped symbolic link and do not cross many mounts.
/// </summary>
internal sealed class ConfigWatcher(TimeProvider time, Action changed) : IDisposable
{
    private ITimer? _timer;
    private volatile IReadOnlyDictionary<string, byte[]?> _files = new Dictionary<string, byte[]?>();

    /// <summary>Watches these files, each with the bytes that were read of it, or null if it was not there.</summary>
    public void Watch(IReadOnlyDictionary<string, byte[]?> files, TimeSpan? period)
    {
        _files = files;
        if (period is not null && _timer is null)
        {
            _timer = Background.Timer(time, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan, Compare);
        }

        _timer?.Change(period ?? Timeout.InfiniteTimeSpan, period ?? Timeout.InfiniteTimeSpan);
    }

    public void Dispose() => _timer?.Dispose();

    private void Compare()
    {
        if (_files.Any(file => !ConfigFiles.TryRead(file.Key, out _).AsSpan().SequenceEqual(file.Value)))
        {
            changed();
        }
    }
}
