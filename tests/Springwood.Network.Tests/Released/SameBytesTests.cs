using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;

namespace Springwood.Network.Tests.Released;

/// <summary>A release's configuration runs as it is, and gives what it gave then.</summary>
public sealed partial class SameBytesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    // It holds a port and does not listen, so that each server is down and its events stay in the spool.
    private readonly Socket _closedPort = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public SameBytesTests() => _closedPort.Bind(new IPEndPoint(IPAddress.Loopback, 0));

    public static MatrixTheoryData<string, string> Configurations =>
        new(Release.Versions.Select(row => row.Data), ["logback.xml", "appsettings.json"]);

    [Theory]
    [MemberData(nameof(Configurations))]
    public void A_released_configuration_writes_the_same_logs_tables_and_spools(string version, string file)
    {
        Run(Release.PathOf(version, $"config/{file}"));

        if (Release.RecordingFolder is { } recording && file == "logback.xml")
        {
            Release.CopyFolder(_folder.Root, recording);
        }

        Assert.All(Entries("logs", 4), log => Assert.Equal(Stored.Bytes(log.Then), Stored.Bytes(log.Now)));
        Assert.All(Entries("tables", 2), tables => Assert.Equal(Stored.Tables(tables.Then), WithoutAdditions(tables.Now)));
        Assert.All(Entries("spools", 8), spool => Assert.Equal(Records(spool.Then), Records(spool.Now)));

        List<(string Then, string Now)> Entries(string kind, int count)
        {
            string[] released = Directory.GetFileSystemEntries(Release.PathOf(version, kind));
            Assert.Equal(count, released.Length);
            return [.. released.Select(path => (path, _folder[$"{kind}/{Path.GetFileName(path)}"]))];
        }
    }

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void Released_tables_take_more_rows_and_keep_their_own(string version)
    {
        Release.CopyFolder(Release.PathOf(version, "tables"), _folder["tables"]);

        Run(Release.PathOf(version, "config/logback.xml"));

        string[] twice = [.. Workload.Messages, .. Workload.Messages];
        Assert.Equal(twice, Stored.Rows(_folder["tables/one.sqlite"], "SELECT message FROM log_event ORDER BY rowid"));
        Assert.Equal(
            twice,
            Stored.Rows(_folder["tables/logback.sqlite"], "SELECT formatted_message FROM logging_event ORDER BY event_id"));
    }

    public void Dispose()
    {
        _closedPort.Dispose();
        _folder.Dispose();
    }

    // A syslog message has the process id, whose digits its length counts.
    private static List<string> Records(string spool) => Stored.Spool(spool)
        .ConvertAll(record => Path.GetFileName(spool) == "database" ? NamesInRecord().Replace(record, "") : record)
        .ConvertAll(record => SyslogLength().Replace(SyslogProcess().Replace(record, "<pid>"), "<length> "));

    // The one table has gained the names of the service and the instance in its context.
    private static List<string> WithoutAdditions(string file) => Stored.Tables(file)
        .ConvertAll(row => NamesInContext().Replace(row, ""));

    [GeneratedRegex("""(?<=\{)"service":"[^"]+","instance":"[^"]+",?""")]
    private static partial Regex NamesInContext();

    [GeneratedRegex(@"(?s).{4}service.{5}[\w.]+.{4}instance.{5}[\w.<>-]+-\d+-[0-9a-f]{4}")]
    private static partial Regex NamesInRecord();

    [GeneratedRegex(@"(?<= kennel shelter )\d+")]
    private static partial Regex SyslogProcess();

    [GeneratedRegex(@"\d{3} (?=<\d+>1 )")]
    private static partial Regex SyslogLength();

    private void Run(string configuration)
    {
        Directory.CreateDirectory(_folder["tables"]);
        bool isXml = configuration.EndsWith(".xml", StringComparison.Ordinal);
        var options = new LogEngineOptions
        {
            Application = typeof(SameBytesTests).Assembly,
            Configuration = isXml ? null : new ConfigurationBuilder().AddJsonFile(configuration).Build(),
            Properties = { ["OUT"] = _folder.Root, ["PORT"] = $"{((IPEndPoint)_closedPort.LocalEndPoint).Port}" },
            Time = Workload.Time,
        };
        using var engine = isXml ? LogEngine.Load(configuration, options) : LogEngine.Load(options);
        Assert.DoesNotContain(engine.Status.Recent, message => message is { Place: not null, Level: > StatusLevel.Note });
        Workload.Run(engine);
    }
}
