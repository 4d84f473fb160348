using System.Text;

namespace Springwood.Logging.Appenders;

/// <summary>Standard output or standard error, or the writer that the program has put in its place.</summary>
internal sealed class ConsoleOutput(bool isError, Encoding charset) : IByteOutput
{
    private static readonly string[] Targets = ["System.out", "System.err"];

    public bool IsEmpty { get; private set; } = true;

    public bool IsTorn { get; private set; }

    public static Appender Create(PluginSettings settings)
    {
        string target = settings.Text("target") ?? Targets[0];
        bool isError = target.ToUpperInvariant() is "SYSTEM.ERR" or "STDERR" or "ERROR";
        if (!isError && target.ToUpperInvariant() is not ("SYSTEM.OUT" or "STDOUT" or "OUT"))
        {
            settings.Warn("target", $"{ConfigReport.Quote(target)} is no console target, so {settings.Title} writes to "
                + $"System.out.{ConfigReport.Suggest(target, Targets)}");
        }

        settings.Ignore("withJansi", "terminals read colour codes by themselves");
        settings.Layouts = settings.Layouts with { UsesColor = UsesColor(isError, settings.Layouts.FindProperty) };
        var stream = StreamSettings.Read(settings, DefaultPatterns.Console);
        return new StreamAppender(new ConsoleOutput(isError, (stream.Encoder as CharsetEncoder)?.Charset ?? Encoding.UTF8), stream);
    }

    public void Open(AppenderContext context)
    {
    }

    public void Write(ReadOnlySpan<byte> bytes, ref int written)
    {
        IsEmpty = false;
        if (ConsoleWriters.IsReplaced(isError))
        {
            (isError ? Console.Error : Console.Out).Write(charset.GetString(bytes));
            return;
        }

        try
        {
            StandardStreams.Write(isError, bytes, charset, ref written);
        }
        finally
        {
            IsTorn = written == 0 ? IsTorn : written < bytes.Length && bytes[written - 1] != '\n';
        }
    }

    public void Watch(AppenderContext context)
    {
    }

    public void Close()
    {
    }

    public AppenderFacts Describe() => new(isError ? "console, standard error" : "console") { MayStall = true };

    private static bool UsesColor(bool isError, Func<string, string?> property) =>
        property("spring.output.ansi.enabled")?.ToUpperInvariant() switch
        {
            "ALWAYS" => true,
            "NEVER" => false,
            _ => string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
                && Environment.GetEnvironmentVariable("TERM") != "dumb"
                && StandardStreams.ShowsColor(isError)
                && !ConsoleWriters.IsKnownToBeReplaced(isError),
        };
}
