using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Acceptance;

/// <summary>What a killed process had logged while its server was down is sent by the next.</summary>
internal static class SpoolCheck
{
    private static readonly string[] Messages = ["first", "second", "third"];

    public static async Task RunAsync()
    {
        // The port is ours, and refuses connections until it listens.
        using var server = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        server.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Logback.Write("Tcp", $"<destination>{server.LocalEndPoint}</destination><spool>spool</spool>");
        using (var killed = new Child("--spool"))
        {
            Expect.Equal("logged", await killed.ReadLineAsync(), "the first process's output");
        }

        server.Listen();
        using var engine = Logback.Load();
        using var connection = await server.AcceptAsync();
        using var reader = new StreamReader(new NetworkStream(connection));
        foreach (string message in Messages)
        {
            Expect.Equal(message, (string)JsonNode.Parse(await reader.ReadLineAsync())["message"], "a message");
        }

        // Before the connection, whose end it would report.
        engine.Dispose();
    }

    public static void LogAndWait()
    {
        using var engine = Logback.Load();
        foreach (string message in Messages)
        {
            engine.CreateLogger("Spool").Info($"{message}");
        }

        Console.WriteLine("logged");
        Console.In.ReadToEnd();
    }
}
