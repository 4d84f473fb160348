using System.Diagnostics.CodeAnalysis;
using System.Net.Sockets;

namespace Springwood.Logging.Shipping;

/// <summary>Writes records to the first of several servers that answers, plainly or over TLS.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Disconnect closes it.")]
internal sealed class TcpTransport(TcpSettings settings) : LogTransport, IUnacknowledgedTransport
{
    private static readonly TimeSpan Youth = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan ProbationAfterTimeout = TimeSpan.FromSeconds(10);

    private TcpConnection? _connection;
    private int _index = -1;
    private TimeSpan _connectedAt;

    public bool IsDue => _connection is not null && settings.Lifetime > TimeSpan.Zero
        && (_index > 0 || settings.Strategy != ConnectionStrategy.PreferPrimary) && Age >= settings.Lifetime;

    public bool IsNew => _connection is not null && Age < Youth;

    private TimeSpan Age => RealTime.Now - _connectedAt;

    /// <summary>Whether the last connection has ended so soon that it counts against its server.</summary>
    private bool HasEndedEarly => _index >= 0 && Age < settings.SendTimeout + ProbationAfterTimeout
        && (settings.Lifetime == TimeSpan.Zero || Age < settings.Lifetime);

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        (_connection ?? Connect(cancellation)).Write(batch.Payloads.Span, cancellation);
        return SendResult.Accepted;
    }

    public Link Probe() => _connection?.ReadToEnd(TimeSpan.Zero) ?? Link.Alive;

    public bool Finish()
    {
        bool isRead = _connection?.Finish() ?? true;
        Disconnect();
        return isRead;
    }

    public override void Disconnect()
    {
        using var connection = _connection;
        _connection = null;
    }

    private TcpConnection Connect(CancellationToken cancellation)
    {
        int count = settings.Destinations.Count;
        int first = settings.Strategy switch
        {
            ConnectionStrategy.RoundRobin => _index + 1,
            ConnectionStrategy.Random => Random.Shared.Next(count),

            // A server that accepts connections and then fails them must not keep the others from their turn.
            _ => HasEndedEarly ? _index + 1 : 0,
        };
        var failures = new List<string>();
        for (int i = 0; i < count; i++)
        {
            var destination = settings.Destinations[(first + i) % count];
            try
            {
                var start = RealTime.Now;
                _connection = TcpConnection.Open(destination, settings, cancellation);
                AwaitRefusal(_connection, RealTime.Now - start);
                _index = (first + i) % count;
                _connectedAt = RealTime.Now;
                return _connection;
            }
            catch (Exception exception) when (TcpConnection.IsItsFault(exception))
            {
                Disconnect();
                cancellation.ThrowIfCancellationRequested();
                bool isLate = exception.InnerException is SocketException { SocketErrorCode: SocketError.TimedOut };
                failures.Add($"{destination}: {(isLate ? "no answer in time" : exception.Message)}");
            }
        }

        throw new DeliveryException(string.Join("; ", failures));
    }

    /// <summary>
    /// Under TLS 1.3 a server refuses a client's certificate only after the handshake, and a proxy with nothing behind it accepts
    /// before it hangs up. What was written by then would be lost, so this waits for about one more round trip.
    /// </summary>
    private void AwaitRefusal(TcpConnection connection, TimeSpan connectTime)
    {
        bool isPlain = settings.Tls is null;
        double milliseconds = isPlain ? 10 : Math.Clamp(connectTime.TotalMilliseconds, 200, 500);
        if (connection.ReadToEnd(TimeSpan.FromMilliseconds(milliseconds)) != Link.Alive)
        {
            throw new IOException(isPlain
                ? "it hangs up at once"
                : "it hangs up at once. If it asks for a client certificate, give one that it trusts as \"keyStore\"");
        }
    }
}
