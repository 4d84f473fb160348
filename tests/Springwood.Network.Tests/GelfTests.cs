using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace Springwood.Network.Tests;

public sealed class GelfTests : ShippingFixture
{
    private const string SpringBoots = """<encoder class="StructuredLog"><format>gelf</format></encoder>""";

    [Theory]
    [InlineData("de.siegmar.logbackgelf.GelfTcpAppender", "<graylogHost>ADDRESS</graylogHost>", "_logger_name")]
    [InlineData("Tcp", "<destination>ADDRESS</destination>" + SpringBoots, "_log_logger")]
    public void Over_TCP_each_message_ends_in_a_NUL_and_has_only_what_GELF_allows(string type, string settings, string logger)
    {
        using var server = new LineServer();
        using (var engine = Load(type, settings.Replace("ADDRESS", server.Address)))
        {
            using var odd = Mdc.Push(("id", 5), ("a b", true), ("source", "x"));
            LogInFull(engine);
            Log(engine, " ");
        }

        string[] messages = Assert.Single(server.Await(1)).Split('\0');
        Assert.Equal("", messages[2]);
        var first = JsonNode.Parse(messages[0]).AsObject();
        Assert.Equal(
            ("1.1", 3, "Fed Hugo 2.5 g"), ((string)first["version"], (int)first["level"], (string)first["short_message"]));
        Assert.Equal((5, "true", "Shelter.Dogs"), ((int)first["_mdc_id"], (string)first["_a_b"], (string)first[logger]));
        Assert.Contains("The bowl is empty", (string)first["full_message"]);
        Assert.Equal(32, ((string)first["_traceId"]).Length);
        Assert.InRange(DateTimeOffset.UtcNow.ToUnixTimeSeconds() - (double)first["timestamp"], -1, 600);
        Assert.All(first, field =>
        {
            Assert.Matches(@"^(version|host|short_message|full_message|timestamp|level|_(?!id$)[\w.-]+)$", field.Key);
            Assert.Contains(field.Value.GetValueKind(), (JsonValueKind[])[JsonValueKind.String, JsonValueKind.Number]);
        });
        Assert.Equal("(blank)", (string)JsonNode.Parse(messages[1])["short_message"]);
    }

    [Theory]
    [InlineData("GelfUdp", """<encoder class="de.siegmar.logbackgelf.GelfEncoder"><staticField>a:b</staticField></encoder>""")]
    [InlineData("Udp", SpringBoots)]
    public void Over_UDP_a_long_message_goes_in_chunks(string type, string settings)
    {
        using var server = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)) { Client = { ReceiveTimeout = 30_000 } };
        using var engine = Load(type, $"<host>{server.Client.LocalEndPoint}</host>{settings}");
        string text = string.Concat(Enumerable.Range(0, 300).Select(_ => Guid.NewGuid()));

        Log(engine, text);
        engine.Flush();

        IPEndPoint sender = null;
        List<byte[]> chunks = [server.Receive(ref sender)];
        while (chunks.Count < chunks[0][11])
        {
            chunks.Add(server.Receive(ref sender));
        }

        Assert.All(chunks, (chunk, number) =>
        {
            Assert.Equal([0x1E, 0x0F, .. chunks[0][2..10], (byte)number], chunk[..11]);
            Assert.InRange(chunk.Length, 13, 1420);
        });
        using var whole = new MemoryStream([.. chunks.SelectMany(chunk => chunk[12..])]);
        using Stream message = type == "GelfUdp" ? new GZipStream(whole, CompressionMode.Decompress) : whole;
        Assert.Equal(text, (string)JsonNode.Parse(message)["short_message"]);
    }
}
