namespace Springwood.Cli.Find;

/// <summary>
/// Compiling takes longer than searching hundreds of megabytes, and the tool cannot be compiled ahead and stay portable. So while
/// one core reads the command line, another searches and prints a few made-up events.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        var line = """{"@timestamp":"2027-01-01T00:00:00.000Z","level":"INFO","message":"","errorId":"0123456789abcdef"}"""u8;
        var log = new MemoryStream();
        for (int i = 0; i < 2; i++)
        {
            log.Write(line);
            log.WriteByte((byte)'\n');
        }

        log.Position = 0;
        var progress = new SearchProgress();
        var goal = SearchGoal.Of(new Story(["0123456789abcdef"], progress));
        var terminal = new Terminal(Stream.Null, _ => { }, TextWriter.Null);
        using var matches = SortedMatches.ForPrinting(terminal, asJson: false);
        new FileSearch([LogText.OfPipe("", log)], goal, TimeZoneInfo.Utc, progress).Run(matches.Add, CancellationToken.None);
        matches.Print(terminal);
    }
}
