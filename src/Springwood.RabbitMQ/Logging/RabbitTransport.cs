using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using Springwood.Logging.Shipping;

namespace Springwood.RabbitMQ;

/// <summary>Publishes a batch in order, and returns when the broker has confirmed each of its messages.</summary>
internal sealed class RabbitTransport(AmqpSettings settings) : LogTransport
{
    private static readonly TimeSpan LongestGoodbye = TimeSpan.FromMilliseconds(500);

    private IConnection? _connection;
    private IChannel? _channel;
    private Confirmations _confirmations = null!;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        if (_connection is { IsOpen: false })
        {
            Disconnect();
        }

        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(settings.SendTimeout);
        try
        {
            return PublishAsync(batch, timeout.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            return SendResult.TryLater("The broker has not answered in time, as when it is short of memory or disk");
        }
    }

    public override void Disconnect()
    {
        var connection = _connection;
        var channel = _channel;
        _connection = null;
        _channel = null;

        // A broker that blocks publishers does not answer a close either.
        Task.Run(async () =>
        {
            await using (connection)
            await using (channel)
            {
                await (connection?.AbortAsync(LongestGoodbye) ?? Task.CompletedTask);
            }
        }).ContinueWith(static closing => closing.Exception, TaskScheduler.Default).Wait(2 * LongestGoodbye);
    }

    /// <summary>What some options ask of a server's certificate, since the client takes only a callback.</summary>
    private static RemoteCertificateValidationCallback ValidatorOf(SslClientAuthenticationOptions options) =>
        (sender, certificate, presented, errors) =>
        {
            if (options.CertificateChainPolicy is { } policy && certificate is X509Certificate2 leaf)
            {
                using var chain = new X509Chain { ChainPolicy = policy.Clone() };
                chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
                errors &= ~SslPolicyErrors.RemoteCertificateChainErrors;
                errors |= chain.Build(leaf) ? SslPolicyErrors.None : SslPolicyErrors.RemoteCertificateChainErrors;
            }

            return options.RemoteCertificateValidationCallback?.Invoke(sender, certificate, presented, errors) ?? errors == 0;
        };

    private async Task<SendResult> PublishAsync(RecordBatch batch, CancellationToken cancellation)
    {
        var messages = StoredMessage.ReadAll(batch);
        var channel = _channel is { IsOpen: true } open ? open : await OpenChannelAsync(cancellation);
        var confirmed = _confirmations.Expect(messages.Count);
        try
        {
            foreach (var message in messages)
            {
                await channel.BasicPublishAsync(
                    settings.Exchange, message.Key ?? "", settings.IsMandatory, PropertiesOf(message), message.Body,
                    cancellation);
            }
        }
        catch (OperationInterruptedException exception) when (exception.ShutdownReason is { } reason)
        {
            return Confirmations.FailureOf(reason.ReplyCode, reason.ReplyText);
        }

        var result = await confirmed.WaitAsync(cancellation);
        if (result.Outcome != SendOutcome.Accepted || _confirmations.Returned == 0)
        {
            return result;
        }

        return SendResult.AcceptedExcept(
            _confirmations.Returned,
            $"No queue is bound to \"{settings.Exchange}\" for their keys. If that is meant, set \"mandatory\" to false");
    }

    private BasicProperties PropertiesOf(StoredMessage message)
    {
        var headers = new Dictionary<string, object?>();
        foreach (var (name, value) in message.Headers)
        {
            headers.TryAdd(name, value);
        }

        return new BasicProperties
        {
            MessageId = message.Id,
            Timestamp = new AmqpTimestamp(message.Time.ToUnixTimeSeconds()),
            Persistent = settings.IsPersistent,
            ContentType = settings.ContentType,
            ContentEncoding = settings.ContentEncoding,
            AppId = settings.ApplicationId,
            Headers = headers,
        };
    }

    private async Task<IChannel> OpenChannelAsync(CancellationToken cancellation)
    {
        // The sender reconnects, since only it knows what must be sent again.
        _connection ??= await new ConnectionFactory
        {
            VirtualHost = settings.VirtualHost,
            UserName = settings.User,
            Password = settings.Password,
            AutomaticRecoveryEnabled = false,
            RequestedConnectionTimeout = TimeSpan.FromSeconds(5),
        }.CreateConnectionAsync([.. settings.Servers.Select(EndpointOf)], settings.ConnectionName, cancellation);
        _channel?.Dispose();
        _channel = await _connection.CreateChannelAsync(
            new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: false),
            cancellation);
        _confirmations = new Confirmations(_channel);
        if (settings.Declaration is var (type, isDurable, deletesItself))
        {
            await _channel.ExchangeDeclareAsync(
                settings.Exchange, type, isDurable, deletesItself, cancellationToken: cancellation);
        }

        return _channel;
    }

    private AmqpTcpEndpoint EndpointOf(ServerAddress server)
    {
        if (settings.Tls?.OptionsFor(server.Host) is not { } tls)
        {
            return new AmqpTcpEndpoint(server.Host, server.Port);
        }

        return new AmqpTcpEndpoint(server.Host, server.Port, new SslOption(tls.TargetHost!, enabled: true)
        {
            ClientCertificateContext = tls.ClientCertificateContext,
            CertificateValidationCallback = ValidatorOf(tls),
        });
    }
}
