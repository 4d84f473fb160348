using System.CommandLine;
using System.Net;

namespace Springwood.Cli.Open;

/// <summary><c>springwood open</c>: serves the diagnostics page over logs, for this user alone.</summary>
internal static class OpenCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Logs: plain, .gz, .zip, folders, or - for standard input.",
            Arity = ArgumentArity.OneOrMore,
        };
        var urls = new Option<string>("--urls")
        {
            Description = "Where to listen, on loopback. By default a free port.",
            DefaultValueFactory = _ => "http://127.0.0.1:0",
        };
        var id = new Option<string>("--id") { Description = "Print the link to this id's story." };
        var command = new Command("open", "Serve the diagnostics page over these logs, on loopback.") { files, urls, id };
        command.SetAction(
            result => Run(result.GetRequiredValue(files), result.GetRequiredValue(urls), result.GetValue(id), terminal));
        return command;
    }

    private static int Run(string[] paths, string url, string? id, Terminal terminal)
    {
        if (LoopbackOf(url) is not { } address)
        {
            terminal.Complain($"--urls \"{url}\" must be one address on loopback, such as http://127.0.0.1:5090. "
                + "To read the page from another machine, forward that port with ssh -L.");
            return 2;
        }

        if (Array.Find(paths, path => path != "-" && !Path.Exists(path) && !path.AsSpan().ContainsAny('*', '?')) is { } missing)
        {
            terminal.Complain($"{missing}: there is no such file.");
            return 2;
        }

        using var piped = paths.Contains("-") ? new PipedLog(terminal) : null;
        string[] files = [.. paths.Select(path => path == "-" ? piped!.Path : path)];
        string title = string.Join(", ", paths.Select(path => Path.GetFileName(Path.TrimEndingDirectorySeparator(path))));
        using var server = new PageServer(address, files, title, terminal.Zone);
        string link = server.Start() + (id is null ? "" : $"#search?q={Uri.EscapeDataString(id)}");
        terminal.WriteLine($"Open {link}");
        terminal.WriteLine("Whoever has this link on this machine can read these logs. Ctrl+C ends it.");
        terminal.Flush();
        server.WaitForShutdown();
        return 0;
    }

    private static IPEndPoint? LoopbackOf(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || url.Scheme != Uri.UriSchemeHttp || url.PathAndQuery != "/")
        {
            return null;
        }

        string host = url.Host == "localhost" ? "127.0.0.1" : url.DnsSafeHost;
        return IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address) ? new(address, url.Port) : null;
    }
}
