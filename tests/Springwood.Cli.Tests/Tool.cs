using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;

namespace Springwood.Cli.Tests;

/// <summary>What one run of the tool gave.</summary>
internal sealed record Tool(int Code, string Output, string Error)
{
    private static readonly UTF8Encoding Strict = new(false, throwOnInvalidBytes: true);

    public static string[] Command => ChildProcess.CommandOf("src/Springwood.Cli");

    public string[] Lines => Output.Split('\n')[..^1];

    /// <summary>The messages of the events that <c>--json</c> has printed, joined.</summary>
    public string Messages => string.Concat(Lines.Select(line => (string)JsonNode.Parse(line)["message"]));

    public override string ToString() => $"{Code}\n{Output}\n{Error}";

    /// <summary>Runs it in this process, in UTC.</summary>
    public static Tool Run(params string[] arguments) => Run([], arguments);

    public static Tool Run(byte[] input, string[] arguments, bool isScreen = false)
    {
        var (output, error) = (new MemoryStream(), new StringWriter());
        var terminal =
            new Terminal(new MemoryStream(input), output.Write, error)
            {
                Zone = TimeZoneInfo.Utc,
                IsScreen = isScreen,
                ShowsColor = isScreen,
            };
        return new(CommandLine.Run(arguments, terminal), Strict.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Runs it with text on standard input.</summary>
    public static Tool Pipe(string input, params string[] arguments) => Run(Encoding.UTF8.GetBytes(input), arguments);

    public static byte[] Gzip(string text)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
        {
            stream.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }

    public static Tool RunProcess(string folder, params string[] arguments)
    {
        using var process = new ChildProcess(folder, [.. Command, .. arguments]);
        return new(process.WaitForExit(), process.Output, process.Error);
    }

    /// <summary>A line as LogstashEncoder writes it, so many milliseconds into a day.</summary>
    public static string Event(int millisecond, string message, string more = "") =>
        $$"""{"@timestamp":"{{new DateTime(2024, 3, 5).AddMilliseconds(millisecond):yyyy-MM-ddTHH:mm:ss.fff}}Z","""
        + $$""" "message":"{{message}}",""".TrimStart()
        + $$""" "logger_name":"a.B","thread_name":"main","level":"INFO"{{more}}}""".TrimStart() + "\n";
}
