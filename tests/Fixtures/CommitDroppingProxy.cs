using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Springwood.Tests;

/// <summary>
/// Stands before a database on loopback. It can pass a COMMIT on and cut the connection in place of the answer, so that the
/// server has committed and the client cannot know. It reads PostgreSQL's and MariaDB's traffic, without TLS.
/// </summary>
public sealed partial class CommitDroppingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _stop = new();
    private readonly int _serverPort;
    private int _dropped;

    /// <param name="serverPort">The database's port on loopback.</param>
    /// <param name="drops">Is asked for each COMMIT whether to drop its answer, from any thread.</param>
    public CommitDroppingProxy(int serverPort, Func<bool> drops = null)
    {
        _serverPort = serverPort;
        Drops = drops ?? (() => false);
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        _ = Task.Run(AcceptAsync);
    }

    public int Port { get; }

    public Func<bool> Drops { get; set; }

    /// <summary>How many answers it has dropped.</summary>
    public int Dropped => Volatile.Read(ref _dropped);

    /// <summary>The same connection string, through this proxy.</summary>
    public string Redirect(string connectionString) => PortSetting().Replace(connectionString, $"Port={Port}");

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
    }

    // Each protocol's plain query: PostgreSQL's with its length and a final zero, and MariaDB's with its header.
    private static bool IsCommit(ReadOnlySpan<byte> sent) =>
        sent.EndsWith("Q\0\0\0\vCOMMIT\0"u8)
        || sent.EndsWith(" ONE PHASE"u8)
        || sent.SequenceEqual("\a\0\0\0\u0003commit"u8);

    private static bool IsClosing(Exception exception) =>
        exception is SocketException or OperationCanceledException or ObjectDisposedException or InvalidOperationException;

    [GeneratedRegex(@"Port=\d+")]
    private static partial Regex PortSetting();

    private async Task AcceptAsync()
    {
        try
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptSocketAsync(_stop.Token));
            }
        }
        catch (Exception exception) when (IsClosing(exception))
        {
            // The proxy has been disposed.
        }
    }

    private async Task ServeAsync(Socket accepted)
    {
        using var client = accepted;
        using var server = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        client.NoDelay = true;
        try
        {
            await server.ConnectAsync(IPAddress.Loopback, _serverPort, _stop.Token);
        }
        catch (Exception exception) when (IsClosing(exception))
        {
            return;
        }

        bool dropsAnswer = false;
        await Task.WhenAny(CopyAsync(client, server, PassesRequest), CopyAsync(server, client, _ => !dropsAnswer));

        bool PassesRequest(ReadOnlyMemory<byte> sent)
        {
            if (IsCommit(sent.Span) && Drops())
            {
                Interlocked.Increment(ref _dropped);
                dropsAnswer = true;
            }

            return true;
        }
    }

    private async Task CopyAsync(Socket from, Socket to, Func<ReadOnlyMemory<byte>, bool> passes)
    {
        byte[] buffer = new byte[64 * 1024];
        try
        {
            while (await from.ReceiveAsync(buffer, _stop.Token) is > 0 and int count && passes(buffer.AsMemory(0, count)))
            {
                await to.SendAsync(buffer.AsMemory(0, count), _stop.Token);
            }
        }
        catch (Exception exception) when (IsClosing(exception))
        {
            // One side has gone, which closes the other.
        }
    }
}
