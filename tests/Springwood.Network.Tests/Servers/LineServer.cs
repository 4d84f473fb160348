using System.Collections.Concurrent;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;

namespace Springwood.Network.Tests.Servers;

/// <summary>Collects lines over TCP or TLS, for the cases in which a server must misbehave on cue.</summary>
internal sealed class LineServer : IDisposable
{
    private readonly TcpListener _listener;
    private readonly ConcurrentBag<Socket> _clients = [];
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly TaskCompletionSource _reads = new();

    public LineServer(
        int port = 0, X509Certificate2 certificate = null, bool wantsClientCertificate = false, bool isStalled = false)
    {
        _listener = new TcpListener(IPAddress.Loopback, port);
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        if (!isStalled)
        {
            Resume();
        }

        _ = Task.Run(async () =>
        {
            while (true)
            {
                var client = await _listener.AcceptSocketAsync();
                _clients.Add(client);
                _ = Task.Run(() => Read(client, certificate, wantsClientCertificate));
            }
        });
    }

    public int Port { get; }

    public string Address => $"127.0.0.1:{Port}";

    public string ClientName { get; private set; }

    public int Connections => _clients.Count;

    public string[] Lines => [.. _lines];

    public string[] Messages => [.. _lines.Select(line => (string)JsonNode.Parse(line)["message"])];

    public void Resume() => _reads.TrySetResult();

    public string[] Await(int count)
    {
        Eventually.True(() => _lines.Count >= count, $"{count} lines", 30);
        return Lines;
    }

    public void Dispose()
    {
        _listener.Dispose();
        _clients.ToList().ForEach(client => client.Dispose());
    }

    private async Task Read(Socket client, X509Certificate2 certificate, bool wantsClientCertificate)
    {
        await _reads.Task;
        using var plain = new NetworkStream(client, ownsSocket: true);
        using var secure = certificate is null
            ? null
            : new SslStream(plain, false, (_, own, _, _) => own is not null == wantsClientCertificate);
        await (secure?.AuthenticateAsServerAsync(certificate, wantsClientCertificate, false) ?? Task.CompletedTask);
        ClientName = secure?.RemoteCertificate?.Subject;
        using var reader = new StreamReader(secure ?? (Stream)plain);
        while (await reader.ReadLineAsync() is { } line)
        {
            _lines.Enqueue(line);
        }
    }
}
