using System.Net.Security;
using MailKit.Net.Smtp;
using MimeKit;
using Springwood.Logging.Shipping;

namespace Springwood.Mail;

/// <summary>Sends each record as a mail, over a connection that lasts for one batch.</summary>
internal sealed class SmtpTransport(SmtpSettings settings, TimeSpan timeout) : LogTransport
{
    private const int FirstPermanentFailure = 500;

    /// <summary>Those that have gone from a batch that then failed, and so comes again.</summary>
    private readonly HashSet<string> _sent = [];

    public override SendResult Send(RecordBatch batch, CancellationToken cancellation)
    {
        using var client = new Client(settings) { Timeout = (int)timeout.TotalMilliseconds, LocalDomain = settings.LocalName };
        client.Connect(settings.Host, settings.Port, settings.Security, cancellation);
        if (!string.IsNullOrEmpty(settings.Username))
        {
            client.Authenticate(settings.Username, settings.Password, cancellation);
        }

        string[] ids = [.. Enumerable.Range(0, batch.Count).Select(batch.IdOf)];
        for (int i = 0; i < ids.Length; i++)
        {
            if (_sent.Contains(ids[i]))
            {
                continue;
            }

            try
            {
                using var message = MessageOf(Letter.Read(batch[i].Span), ids[i]);
                client.Send(message, cancellation);
                _sent.Add(ids[i]);
            }
            catch (SmtpCommandException refusal)
                when (refusal.ErrorCode == SmtpErrorCode.MessageNotAccepted && (int)refusal.StatusCode >= FirstPermanentFailure)
            {
                return SendResult.Rejected(refusal.Message);
            }
        }

        client.Disconnect(quit: true, cancellation);
        _sent.ExceptWith(ids);
        return client.RefusedRecipient is { } warning ? SendResult.AcceptedExcept(0, warning) : SendResult.Accepted;
    }

    private MimeMessage MessageOf(Letter letter, string id)
    {
        var message = new MimeMessage
        {
            Date = letter.Date,
            Subject = letter.Subject,
            MessageId = $"{id}@springwood.invalid",
            Body = new TextPart(letter.IsHtml ? "html" : "plain") { Text = letter.Body },
        };
        message.From.Add(settings.From!);
        message.To.AddRange(settings.To);

        // So that no out-of-office reply comes back.
        message.Headers.Add("Auto-Submitted", "auto-generated");
        return message;
    }

    private sealed class Client(SmtpSettings settings) : SmtpClient
    {
        public string? RefusedRecipient { get; private set; }

        protected override SslClientAuthenticationOptions GetSslClientAuthenticationOptions(
            string host, RemoteCertificateValidationCallback? remoteCertificateValidationCallback) =>
            (settings.Tls ?? new()).OptionsFor(host);

        // A mailbox that is gone must not keep the mail from the others.
        protected override void OnRecipientNotAccepted(MimeMessage message, MailboxAddress mailbox, SmtpResponse response)
        {
            RefusedRecipient = $"{mailbox.Address} is refused: {response.Response}";
            if ((int)response.StatusCode < FirstPermanentFailure)
            {
                base.OnRecipientNotAccepted(message, mailbox, response);
            }
        }

        protected override void OnNoRecipientsAccepted(MimeMessage message) => throw new IOException(RefusedRecipient);
    }
}
