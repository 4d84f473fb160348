using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace Springwood.RabbitMQ;

/// <summary>Connects to the broker that <c>Springwood:RabbitMQ:Uri</c> names.</summary>
internal sealed class Connector
{
    private const string Setting = "Springwood:RabbitMQ:Uri";

    private readonly ConnectionFactory _factory;
    private readonly string _application;

    public Connector(IConfiguration configuration, string application, ILogger log)
    {
        // Not the text itself, which has the password.
        var address = Uri.TryCreate(configuration[Setting]?.Trim(), UriKind.Absolute, out var uri)
            && uri.Scheme is "amqp" or "amqps"
            ? uri
            : throw new InvalidOperationException(
                $"RabbitMQ needs the setting {Setting}. That must be an address that begins with amqps:// or amqp://, such as "
                + "\"amqps://user:password@host/vhost\".");

        var options = new UriOptions(address);
        foreach (string problem in options.Problems)
        {
            log.Warn($"{Setting:@setting}: {problem}");
        }

        _factory = options.NewFactory();
        _factory.Uri = address;

        // The most that a broker can be set to take. Over the client's own 64MB, a message would end each connection anew.
        _factory.MaxInboundMessageBodySize = 512 * 1024 * 1024;

        // From an address alone, the client accepts a certificate for any name.
        _factory.Ssl.AcceptablePolicyErrors = System.Net.Security.SslPolicyErrors.None;
        _factory.Ssl.ServerName = address.Host;
        _application = application;
    }

    public Task<IConnection> ConnectAsync(string purpose, CancellationToken cancellation) =>
        _factory.CreateConnectionAsync($"{_application} {purpose}", cancellation);

    /// <summary>
    /// Does not wait long for a broker that is blocked or gone. What was not acknowledged goes back to its queue.
    /// </summary>
    public static async Task CloseAsync(IConnection? connection)
    {
        await (connection?.AbortAsync(TimeSpan.FromSeconds(2)) ?? Task.CompletedTask)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (connection?.DisposeAsync().AsTask() ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
