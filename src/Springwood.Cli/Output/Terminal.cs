using Springwood.Logging.Layouts;
using Springwood.Values;

namespace Springwood.Cli;

/// <summary>The standard streams of one run. Output is UTF-8, and is written in blocks.</summary>
internal sealed class Terminal(Stream input, Terminal.Writer write, TextWriter error)
{
    private const int BlockSize = 32 * 1024;

    public delegate void Writer(ReadOnlySpan<byte> bytes);

    public Stream Input => input;

    public LogBuffer Output { get; } = new();

    public TextWriter Error => error;

    /// <summary>Whether the output goes to a screen, not to a file or pipe.</summary>
    public bool IsScreen { get; init; }

    /// <summary>Whether that is a screen which reads colour codes.</summary>
    public bool ShowsColor { get; init; }

    /// <summary>Whether standard error goes to a screen, which can show progress.</summary>
    public bool IsErrorScreen { get; init; }

    /// <summary>Ends a command that would run for ever. The process has no need of it, since a signal ends that.</summary>
    public CancellationToken Stopping { get; init; }

    public TimeZoneInfo Zone { get; init; } = TimeZones.Default;

    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput(), OperatingSystem.IsWindows() ? WindowsOutput() : WritePosix, Console.Error)
        {
            IsScreen = !Console.IsOutputRedirected,
            IsErrorScreen = !Console.IsErrorRedirected,
            ShowsColor = StandardStreams.ShowsColor(error: false),
        };

    /// <summary>Writes a line of text, escaped so that it stays one line and cannot drive the screen.</summary>
    public void WriteLine(string text = "")
    {
        int start = Output.Length;
        Output.Append(text);
        Output.EscapeText(start);
        Output.Append(Environment.NewLine);
        FlushIfFull();
    }

    public void Complain(string text) => error.WriteLine(Escaping.Escape("springwood: " + text));

    public void FlushIfFull()
    {
        if (Output.Length >= BlockSize)
        {
            Flush();
        }
    }

    public void Flush()
    {
        write(Output.Written);
        Output.Clear();
    }

    // The console's own stream hides a closed pipe, and "render | head" would never end.
    private static void WritePosix(ReadOnlySpan<byte> bytes)
    {
        int written = 0;
        Posix.WriteAll(1, bytes, ref written);
    }

    private static Writer WindowsOutput()
    {
        Console.OutputEncoding = new System.Text.UTF8Encoding(false);
        return Console.OpenStandardOutput().Write;
    }
}
