using System.CommandLine;
using Springwood.Cli.Check;
using Springwood.Cli.Errors;
using Springwood.Cli.Find;
using Springwood.Cli.Open;
using Springwood.Cli.Render;

namespace Springwood.Cli;

/// <summary>Reads the arguments and runs a command.</summary>
internal static class CommandLine
{
    private const int BrokenPipe = 32;

    public static int Run(string[] arguments, Terminal terminal)
    {
        var root = new Command("springwood", "Checks logback files, renders patterns, and finds events in logs.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            CheckCommand.Create(terminal),
            RenderCommand.Create(terminal),
            FindCommand.Create(terminal),
            OpenCommand.Create(terminal),
            ErrorsCommand.Create(terminal),
        };
        try
        {
            // "@timestamp=…" is a condition, not a file of further arguments.
            int code = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null })
                .Invoke(new InvocationConfiguration { Error = terminal.Error, EnableDefaultExceptionHandler = false });
            terminal.Flush();
            return code;
        }
        catch (IOException exception) when (exception.HResult == BrokenPipe)
        {
            // The reader has all that it wants, as with "| head".
            return 0;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            terminal.Complain(exception.Message);
            return 2;
        }
    }
}
