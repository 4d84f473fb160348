using System.Net;
using System.Net.Sockets;

namespace Springwood.Aspects.Tests;

/// <summary>Stands before MariaDB on loopback for one connection, and spoils <c>XA START</c> so that it is refused.</summary>
internal sealed class NoXaProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public NoXaProxy(int serverPort)
    {
        _listener.Start();
        _ = ServeAsync(serverPort);
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose() => _listener.Dispose();

    private static async Task PassAsync(Stream from, Stream to)
    {
        byte[] buffer = new byte[16_384];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            if (buffer.AsSpan(0, count).IndexOf("XA START"u8) is >= 0 and var at)
            {
                buffer[at] = (byte)'Z';
            }

            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }

    private async Task ServeAsync(int serverPort)
    {
        using var client = await _listener.AcceptTcpClientAsync();
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, serverPort);
        await Task.WhenAny(PassAsync(client.GetStream(), server.GetStream()), server.GetStream().CopyToAsync(client.GetStream()));
    }
}
