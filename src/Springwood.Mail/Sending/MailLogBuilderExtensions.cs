using Springwood.Mail;

namespace Springwood;

/// <summary>Adds the mail appender to a configuration in C#.</summary>
public static class MailLogBuilderExtensions
{
    /// <summary>Mails each error, with the lines before it, through an SMTP server.</summary>
    public static ShippingBuilder Mail(this LogBuilder log, string smtpHost, string from, params string[] to)
    {
        ArgumentNullException.ThrowIfNull(log);
        new MailLogPart().Register();
        return log.Ship("mail", SmtpAppender.ClassName)
            .Set("smtpHost", smtpHost).Set("from", from).Set("to", string.Join(',', to));
    }
}
