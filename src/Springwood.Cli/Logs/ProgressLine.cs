namespace Springwood.Cli.Logs;

/// <summary>Shows on a screen how far a search has come, if it takes a while, and wipes that out at the end.</summary>
internal sealed class ProgressLine : IDisposable
{
    private const string Label = "Searching… ";

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(400);

    private readonly ManualResetEventSlim _ended = new();
    private readonly Thread _thread;

    public ProgressLine(SearchProgress progress, TextWriter screen, TimeSpan? interval = null)
    {
        _thread = new Thread(() => Show(progress, screen, interval ?? Interval)) { IsBackground = true };
        _thread.Start();
    }

    public void Dispose()
    {
        _ended.Set();
        _thread.Join();
        _ended.Dispose();
    }

    private void Show(SearchProgress progress, TextWriter screen, TimeSpan interval)
    {
        int width = 0;
        while (!_ended.Wait(interval))
        {
            string text = progress.Share is { } share ? $"{Label}{(int)(share * 100),3}%" : Label;
            screen.Write("\r" + text);
            width = text.Length;
        }

        if (width > 0)
        {
            screen.Write("\r" + new string(' ', width) + "\r");
        }
    }
}
