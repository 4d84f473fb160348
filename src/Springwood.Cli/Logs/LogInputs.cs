namespace Springwood.Cli.Logs;

/// <summary>The logs that a command line names: files, which can be read at will, and pipes, which can be read once.</summary>
internal sealed class LogInputs
{
    public const string Description = "logs: plain, .gz, .zip, folders, or - for standard input.";

    public LogInputs(List<string> words, Terminal terminal)
    {
        foreach (string word in words)
        {
            if (word == "-")
            {
                Pipes.TryAdd("standard input", terminal.Input);
            }
            else if (Pipes.ContainsKey(word) || OpenIfPipe(word) is not { } pipe)
            {
                Paths.Add(word);
            }
            else
            {
                Pipes.Add(word, pipe);
            }
        }
    }

    public List<string> Paths { get; } = [];

    public Dictionary<string, Stream> Pipes { get; } = [];

    /// <summary>Whether a word is an option that the command does not have. If so, that is said.</summary>
    public static bool HasUnknownOption(string command, string[] words, Terminal terminal)
    {
        foreach (string word in words)
        {
            if (word.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(word))
            {
                terminal.Complain($"{command} has no option \"{word}\". \"springwood {command} --help\" lists them.");
                return true;
            }
        }

        return false;
    }

    // As a shell makes for <(kubectl logs …).
    private static FileStream? OpenIfPipe(string path)
    {
        try
        {
            const FileShare Share = FileShare.ReadWrite | FileShare.Delete;
            var file = File.Exists(path) ? new FileStream(path, FileMode.Open, FileAccess.Read, Share, 0) : null;
            if (file is { CanSeek: true })
            {
                file.Dispose();
                return null;
            }

            return file;
        }
        catch (Exception exception) when (FileProblem.IsOne(exception))
        {
            // The search will say what is wrong with it.
            return null;
        }
    }
}
