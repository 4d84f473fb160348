using MailKit.Security;
using MimeKit;
using Springwood.Logging.Shipping;

namespace Springwood.Mail;

/// <summary>The server and the addresses, under logback's names.</summary>
internal sealed class SmtpSettings
{
    private const int PlainPort = 25;
    private const int TlsPort = 465;

    public SmtpSettings(PluginSettings settings)
    {
        Host = settings.Text("smtpHost") ?? "localhost";
        Username = settings.Text("username");
        Password = settings.Text("password") ?? "";
        LocalName = settings.Text("localhost");
        Tls = TlsSettings.Read(settings);
        Security = ReadSecurity(settings);
        int usualPort = Security == SecureSocketOptions.SslOnConnect ? TlsPort : PlainPort;
        Port = settings.Number("smtpPort", usualPort, 1, ushort.MaxValue);
        To = [.. settings.Texts("to").SelectMany(text => Addresses(settings, "to", text))];
        From = Addresses(settings, "from", settings.RequiredText("from")).FirstOrDefault();
        if (!settings.Has("to") || settings.Texts("to").All(string.IsNullOrWhiteSpace))
        {
            settings.Error(null, $"{settings.Title} needs a \"to\".");
        }

        if (Password.Length > 0 && string.IsNullOrEmpty(Username))
        {
            settings.Error("password", $"{settings.Title} has a \"password\" but no \"username\".");
        }

        settings.Ignore("asynchronousSending", "a thread of the appender's sends each mail");
        settings.Ignore("charsetEncoding", "mail is in UTF-8");
    }

    public string Host { get; }

    public int Port { get; }

    public SecureSocketOptions Security { get; }

    public TlsSettings? Tls { get; }

    public string? Username { get; }

    public string Password { get; }

    public string? LocalName { get; }

    public MailboxAddress? From { get; }

    public MailboxAddress[] To { get; }

    // A pattern is refused, since it would let logged values choose who gets the log.
    private static IEnumerable<MailboxAddress> Addresses(PluginSettings settings, string name, string text)
    {
        if (string.IsNullOrWhiteSpace(text) || settings.IsSifted(name))
        {
            return [];
        }

        if (!text.Contains('%') && InternetAddressList.TryParse(text, out var list)
            && list.Mailboxes.Count(box => box.Domain.Length > 0) == text.Count('@') && text.Contains('@'))
        {
            return list.Mailboxes;
        }

        settings.Error(name, $"\"{name}\" of {settings.Title} must be addresses such as ops@example.com, with commas.");
        return [];
    }

    private SecureSocketOptions ReadSecurity(PluginSettings settings)
    {
        if (settings.Flag("STARTTLS", false))
        {
            return SecureSocketOptions.StartTls;
        }

        if (Tls is not null)
        {
            return SecureSocketOptions.SslOnConnect;
        }

        if (!string.IsNullOrEmpty(Username))
        {
            settings.Warn("username", $"{settings.Title} sends its password in clear. Set \"STARTTLS\" or \"SSL\" to true.");
        }

        return SecureSocketOptions.None;
    }
}
