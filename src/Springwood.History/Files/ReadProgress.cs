namespace Springwood.History;

/// <summary>Tells a search's progress in bytes of its files, and ends a cancelled search at its next read.</summary>
internal sealed class ReadProgress(SearchProgress progress)
{
    private readonly Lock _lock = new();
    private readonly HashSet<OpenFile> _files = [];
    private long _total;
    private long _left;
    private int _wanted;

    public void Watch(OpenFile? file, CancellationToken cancellationToken)
    {
        if (file is null || !_files.Add(file))
        {
            return;
        }

        _total += file.Length;
        _left += file.Length;
        progress.Expect(file.Length);
        file.OnRead = count =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            Advance(count);
        };
    }

    /// <summary>When more is wanted than before, all that has been read is to be read again.</summary>
    public void ExpectPassFor(int wanted)
    {
        lock (_lock)
        {
            if (wanted > _wanted && _wanted > 0)
            {
                progress.Expect(_total - _left);
                _left = _total;
            }

            _wanted = Math.Max(_wanted, wanted);
        }
    }

    public void End() => Advance(long.MaxValue);

    private void Advance(long count)
    {
        lock (_lock)
        {
            count = Math.Min(count, _left);
            _left -= count;
            progress.Advance(count);
        }
    }
}
