using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;

namespace Springwood.Logging.Shipping;

/// <summary>Sends each record as one datagram or several.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Disconnect closes it.")]
internal sealed class UdpTransport(ServerAddress destination, Datagrams datagrams) : LogTransport
{
    public const int LargestDatagram = 65_000;

    private static readonly TimeSpan AddressLifetime = TimeSpan.FromMinutes(1);

    private Socket? _socket;
    private SocketAddress? _address;
    private Deadline _addressExpiry;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        if (_socket is null || _addressExpiry.HasPassed)
        {
            Disconnect();

            // Nothing tells which address a server listens on, so this prefers IPv4, as Java does.
            var address = Dns.GetHostAddresses(destination.Host)
                .OrderBy(found => found.AddressFamily != AddressFamily.InterNetwork).First();
            _socket = new Socket(address.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { SendBufferSize = 256 * 1024 };
            _address = new IPEndPoint(address, destination.Port).Serialize();
            _addressExpiry = RealTime.After(AddressLifetime);
        }

        var result = SendResult.Accepted;
        for (int i = 0; i < batch.Count; i++)
        {
            try
            {
                datagrams.Send(batch[i].Span, datagram => _socket!.SendTo(datagram, SocketFlags.None, _address!));
            }
            catch (SocketException exception) when (exception.SocketErrorCode == SocketError.MessageSize)
            {
                result = SendResult.AcceptedExcept(result.Refused + 1, exception.Message);
            }
        }

        return result;
    }

    public override void Disconnect()
    {
        _socket?.Dispose();
        _socket = null;
    }
}
