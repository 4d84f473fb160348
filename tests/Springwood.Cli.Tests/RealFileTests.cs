using System.Text.RegularExpressions;

namespace Springwood.Cli.Tests;

/// <summary>
/// Checks the logback files of public projects where they lie. None is started, since they name others' paths and hosts.
/// </summary>
public sealed class RealFileTests : IDisposable
{
    private static readonly string Folder = Repository.PathOf("../shared/logback/configs");

    private static readonly string[] Profiles = ["default", "dev", "prod", "test", "local", "cluster", "mysql"];

    private readonly TempFolder _folder = new();

    public static TheoryData<string, string> Files => !Directory.Exists(Folder) ? new() { { "", "" } } : new(
        File.ReadLines(Path.Combine(Folder, "SOURCES.tsv")).Skip(1).Select(line => line.Split('\t'))
            .Select(row => (row[0], row[^1].Trim())));

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_passes_or_its_foreign_classes_are_named(string file, string foreign)
    {
        Assert.SkipWhen(file == "", $"There is no {Folder}.");
        string text = File.ReadAllText(Path.Combine(Folder, file));
        var runs = Profiles.Take(text.Contains("springProfile") ? Profiles.Length : 1).Select(profile => Check(file, profile))
            .ToList();

        // The class of a charset says nothing that its name does not, so a note names it and the file loads.
        bool loads = foreign is "-" or "java.nio.charset.Charset";
        Assert.All(runs, run => Assert.True(
            run.Code == (loads ? 0 : 1) || (run.Code == 0 && run.Output.Contains("no error while no logger writes to it")),
            run.Output));
        Assert.All(runs, run => Assert.DoesNotContain("has no property", run.Output));
        Assert.All(runs.SelectMany(run => run.Lines).Where(line => line.Contains(": error: ")), error =>
            Assert.Contains("unknown class", error));
        Assert.All(foreign.Split(',').Where(name => name != "-" && !IsHidden(name)), name =>
            Assert.Contains($"class \"{name}\"", runs[0].Output));
    }

    // One is a part of another foreign class, and the other stands in a branch that a variable turns off.
    private static bool IsHidden(string className) => className.EndsWith("TCPNetSyslogConfig", StringComparison.Ordinal)
        || className.EndsWith("TerminalLayout", StringComparison.Ordinal);

    /// <summary>
    /// Gives a value to each variable that the file leaves to its launcher, and a stand-in for the includes of one.
    /// </summary>
    private Tool Check(string file, string profile)
    {
        _folder.Write("logback/console-appender.xml", "<included><appender name='CONSOLE' class='Console'/></included>");
        _folder.Write("logback/file-appender.xml", $"<included>{string.Concat(
            ((string[])["ALL", "WARN", "ERROR"]).Select(name => $"<appender name='FILE_{name}' class='NOP'/>"))}</included>");
        string[] arguments =
            ["check", Path.Combine(Folder, file), "--profile", profile, $"-Dspring.config.additional-location={_folder.Root}"];
        var variables = Regex.Matches(Tool.Run(arguments).Output, "the variable \"([^\"]+)\" is not defined")
            .Select(match => match.Groups[1].Value);
        return Tool.Run([.. arguments, .. variables.Select(name =>
            $"-D{name}={(name.Contains("level", StringComparison.OrdinalIgnoreCase) ? "INFO" : "x")}")]);
    }
}
