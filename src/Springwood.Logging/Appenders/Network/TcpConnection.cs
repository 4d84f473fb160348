using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;

namespace Springwood.Logging.Shipping;

/// <summary>One connection, plain or encrypted. All its work is done on the calling thread, none on the thread pool.</summary>
internal sealed class TcpConnection : IDisposable
{
    private const int MostReadsInARow = 64;
    private const int TcpUserTimeout = 18;
    private const int ConnectSlice = 50;

    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromSeconds(1);

    private readonly byte[] _unwanted = new byte[4096];
    private readonly PolledStream _network;
    private readonly Stream _stream;

    // A write to a connection that the server has closed succeeds, and is lost. Only a read tells.
    private Task<int>? _read;

    private TcpConnection(Socket socket, bool isEncrypted)
    {
        _network = new PolledStream(socket);
        _stream = isEncrypted ? new SslStream(_network) : _network;
    }

    public static bool IsItsFault(Exception exception) => exception is IOException or SocketException or AggregateException
        or ObjectDisposedException or AuthenticationException or TimeoutException;

    /// <summary>Connects to the first of a host's addresses that answers.</summary>
    public static TcpConnection Open(ServerAddress server, TcpSettings settings, CancellationToken cancellation)
    {
        var connection = new TcpConnection(ConnectToAny(server, settings, cancellation), settings.Tls is not null);
        try
        {
            using var abort = connection.AbortOn(cancellation);
            connection._network.ReadTimeout = (int)settings.ConnectTimeout.TotalMilliseconds;
            (connection._stream as SslStream)?.AuthenticateAsClient(settings.Tls!.OptionsFor(server.Host));
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        using var abort = AbortOn(cancellation);
        _stream.Write(bytes);
    }

    /// <summary>Discards what the server has sent, waiting for more for at most so long.</summary>
    public Link ReadToEnd(TimeSpan patience)
    {
        try
        {
            var deadline = RealTime.After(patience);
            for (int reads = 0; reads < MostReadsInARow; reads++)
            {
                _read ??= _stream.ReadAsync(_unwanted).AsTask();
                if (!_read.IsCompleted && !_network.Poll(deadline.MillisecondsLeft))
                {
                    break;
                }

                if (_read is { IsCompleted: true, Result: 0 })
                {
                    // Bytes that came after the server's close have made it send a reset.
                    bool wasReset = _network.Socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is not 0;
                    return wasReset ? Link.Broken : Link.Closed;
                }

                _read = _read.IsCompleted ? null : _read;
            }

            return Link.Alive;
        }
        catch (Exception exception) when (IsItsFault(exception))
        {
            return Link.Broken;
        }
    }

    /// <summary>Says goodbye. True if the server has read all, and has closed its side too.</summary>
    public bool Finish()
    {
        try
        {
            if (ReadToEnd(TimeSpan.Zero) != Link.Alive)
            {
                return false;
            }

            _network.WriteTimeout = (int)LongestGoodbye.TotalMilliseconds;
            (_stream as SslStream)?.ShutdownAsync().Wait(LongestGoodbye);
            _network.Socket.Shutdown(SocketShutdown.Send);
            return ReadToEnd(LongestGoodbye) == Link.Closed;
        }
        catch (Exception exception) when (IsItsFault(exception))
        {
            return false;
        }
    }

    public void Dispose() => _stream.Dispose();

    private static Socket ConnectToAny(ServerAddress server, TcpSettings settings, CancellationToken cancellation)
    {
        var addresses = Dns.GetHostAddresses(server.Host);
        foreach (var address in addresses.SkipLast(1))
        {
            try
            {
                return Connect(new IPEndPoint(address, server.Port), settings, cancellation);
            }
            catch (Exception exception) when (IsItsFault(exception))
            {
                // The last address speaks for all.
            }
        }

        var last = addresses.LastOrDefault() ?? throw new SocketException((int)SocketError.HostNotFound);
        return Connect(new IPEndPoint(last, server.Port), settings, cancellation);
    }

    private static Socket Connect(IPEndPoint address, TcpSettings settings, CancellationToken cancellation)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            Configure(socket, settings);
            socket.Blocking = false;
            try
            {
                socket.Connect(address);
            }
            catch (SocketException pending) when (pending.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
            {
                AwaitConnected(socket, RealTime.After(settings.ConnectTimeout), cancellation);
            }

            socket.Blocking = true;
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static void AwaitConnected(Socket socket, Deadline deadline, CancellationToken cancellation)
    {
        var slice = TimeSpan.FromMilliseconds(ConnectSlice);
        while (!socket.Poll(slice, SelectMode.SelectWrite) && !socket.Poll(0, SelectMode.SelectError))
        {
            cancellation.ThrowIfCancellationRequested();
            if (deadline.HasPassed)
            {
                throw new TimeoutException("no answer in time");
            }
        }

        if (socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error) is int error and not 0)
        {
            throw new SocketException(error);
        }

        if (!socket.Connected)
        {
            throw new SocketException((int)SocketError.ConnectionRefused);
        }
    }

    private static void Configure(Socket socket, TcpSettings settings)
    {
        socket.NoDelay = true;
        socket.SendTimeout = (int)settings.SendTimeout.TotalMilliseconds;
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
        socket.SetSocketOption(SocketOptionLevel.Tcp, SocketOptionName.TcpKeepAliveTime, settings.KeepAlive);
        if (OperatingSystem.IsLinux() && settings.CanAbort)
        {
            // Keep-alive rests while data is unacknowledged, so writes to a host that has vanished would succeed for 15 minutes.
            // The option also ends a connection to a server that has only paused, and drops its buffer.
            socket.SetRawSocketOption((int)SocketOptionLevel.Tcp, TcpUserTimeout, BitConverter.GetBytes(socket.SendTimeout));
        }
    }

    private CancellationTokenRegistration AbortOn(CancellationToken cancellation) =>
        cancellation.UnsafeRegister(static socket => ((Socket)socket!).Dispose(), _network.Socket);
}
