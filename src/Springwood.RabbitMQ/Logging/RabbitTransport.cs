using System.Diagnostics;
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
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    // A quorum queue also refuses messages while it recovers after its broker's start.
    private static readonly TimeSpan LongestRecovery = TimeSpan.FromMinutes(2);

    private long? _lostAt;
    private IConnection? _connection;
    private IChannel? _channel;
    private Confirmations _confirmations = null!;

    // A queue has had its time to make room. Until a batch is taken whole, the other queues do not wait for it again.
    private bool _isQueueStuck;

    private bool MayBeRecovering => _lostAt is { } lost && Stopwatch.GetElapsedTime(lost) < LongestRecovery;

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        if (_connection is { IsOpen: false })
        {
            Disconnect();
        }

        var messages = StoredMessage.ReadAll(batch);
        var result = Publish(messages, cancellation);
        if (result.Outcome != SendOutcome.Accepted)
        {
            return result;
        }

        int returned = _confirmations.Returned;
        var refused = new Queue<StoredMessage>(_confirmations.Refused.Select(index => messages[index]));
        if (!_isQueueStuck && Repeat(refused, cancellation) is { Outcome: not SendOutcome.Accepted } failure)
        {
            return failure;
        }

        _isQueueStuck = refused.Count > 0;
        if (_isQueueStuck)
        {
            return SendResult.AcceptedExcept(
                refused.Count + returned,
                $"A queue that is bound to \"{settings.Exchange}\" refuses messages, as when it is full. Its other queues get "
                + "them. To wait longer for room, raise \"fullQueueTimeout\"");
        }

        return returned == 0 ? SendResult.Accepted : SendResult.AcceptedExcept(
            returned,
            $"No queue is bound to \"{settings.Exchange}\" for their keys. If that is meant, set \"mandatory\" to false");
    }

    public override void Disconnect()
    {
        _lostAt = Stopwatch.GetTimestamp();
        _isQueueStuck = false;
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

    /// <summary>
    /// Sends refused messages again, and leaves those for which time has run out. One at a time, since each attempt puts a copy
    /// in every queue that has room.
    /// </summary>
    private SendResult Repeat(Queue<StoredMessage> refused, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        var pause = FirstPause;
        while (refused.TryPeek(out var message)
            && (MayBeRecovering || Stopwatch.GetElapsedTime(start) < settings.FullQueueTimeout))
        {
            if (Publish([message], cancellation) is { Outcome: not SendOutcome.Accepted } failure)
            {
                return failure;
            }

            if (_confirmations.Refused.Count == 0)
            {
                refused.Dequeue();
                pause = FirstPause;
                continue;
            }

            cancellation.WaitHandle.WaitOne(pause);
            cancellation.ThrowIfCancellationRequested();
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }

        return SendResult.Accepted;
    }

    private SendResult Publish(IReadOnlyList<StoredMessage> messages, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(settings.SendTimeout);
        try
        {
            return PublishAsync(messages, timeout.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (timeout.IsCancellationRequested)
        {
            return SendResult.TryLater("The broker has not answered in time, as when it is short of memory or disk");
        }
    }

    private async Task<SendResult> PublishAsync(IReadOnlyList<StoredMessage> messages, CancellationToken cancellation)
    {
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

        return await confirmed.WaitAsync(cancellation);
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
        var factory = settings.Options.NewFactory();
        factory.VirtualHost = settings.VirtualHost;
        factory.UserName = settings.User;
        factory.Password = settings.Password;
        _connection ??= await factory.CreateConnectionAsync(
            [.. settings.Servers.Select(EndpointOf)], settings.ConnectionName, cancellation);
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
