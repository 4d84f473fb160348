using System.Globalization;
using RabbitMQ.Client;

namespace Springwood.RabbitMQ;

/// <summary>The query of an AMQP address, which the client library does not read.</summary>
internal sealed class UriOptions
{
    private readonly List<string> _problems = [];
    private readonly TimeSpan _heartbeat = ConnectionFactory.DefaultHeartbeat;
    private readonly TimeSpan _connectionTimeout = TimeSpan.FromSeconds(5);
    private readonly ushort _mostChannels = ConnectionFactory.DefaultChannelMax;

    public UriOptions(Uri? address)
    {
        foreach (string option in (address?.Query ?? "").TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] parts = option.Split('=', 2);
            bool isNumber = int.TryParse(parts[^1], NumberStyles.None, CultureInfo.InvariantCulture, out int number);
            switch (parts[0])
            {
                case "heartbeat" when isNumber && number <= ushort.MaxValue:
                    _heartbeat = TimeSpan.FromSeconds(number);
                    break;
                case "channel_max" when isNumber && number <= ushort.MaxValue:
                    _mostChannels = (ushort)number;
                    break;
                case "connection_timeout" when isNumber && number > 0:
                    _connectionTimeout = TimeSpan.FromMilliseconds(number);
                    break;
                default:
                    // Not its value, which may be a password.
                    _problems.Add($"\"{parts[0]}\" in RabbitMQ's address is passed over. Its query takes heartbeat (seconds) "
                        + "and channel_max, each from 0 to 65535, and connection_timeout (milliseconds, from 1).");
                    break;
            }
        }
    }

    /// <summary>A warning for each option that has no effect.</summary>
    public IReadOnlyList<string> Problems => _problems;

    /// <summary>Its connections do not recover by themselves: only their users know what must be sent again.</summary>
    public ConnectionFactory NewFactory() => new()
    {
        AutomaticRecoveryEnabled = false,
        RequestedHeartbeat = _heartbeat,
        RequestedConnectionTimeout = _connectionTimeout,
        RequestedChannelMax = _mostChannels,
    };
}
