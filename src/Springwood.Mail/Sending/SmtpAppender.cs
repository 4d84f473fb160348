using Microsoft.Extensions.Logging;
using Springwood.Logging.Shipping;

namespace Springwood.Mail;

/// <summary>Mails an error with the lines before it. A record is a whole mail.</summary>
internal sealed class SmtpAppender : ShippingAppender
{
    public const string ClassName = "ch.qos.logback.classic.net.SMTPAppender";

    private readonly Composer _composer;
    private readonly SmtpSettings _smtp;
    private readonly Func<LogEvent, bool> _callsForMail;
    private int _hasWarned;

    private SmtpAppender(PluginSettings settings, Composer composer)
        : base(settings, RecordFormat.Encoded(Letter.Kind, composer, Composer.LargestRecord))
    {
        _composer = composer;
        _smtp = new(settings);
        _callsForMail = settings.Evaluator() ?? (logEvent => logEvent.Level >= LogLevel.Error);
    }

    protected override string Target => $"mail through {_smtp.Host}:{_smtp.Port}";

    public static Appender Create(PluginSettings settings) => new SmtpAppender(settings, new Composer(settings));

    protected override LogTransport CreateTransport() => new SmtpTransport(_smtp, SendTimeout);

    protected override bool Ships(LogEvent logEvent)
    {
        if (!_callsForMail(logEvent))
        {
            _composer.Keep(logEvent);
            Health.CountPartlyWritten(1);
            return false;
        }

        if (_composer.Rate.TryTake())
        {
            _hasWarned = 0;
            return true;
        }

        _composer.Keep(logEvent);
        Health.CountDropped(1);
        if (Interlocked.Exchange(ref _hasWarned, 1) == 0)
        {
            Status.Report(new(
                StatusLevel.Warning,
                $"Appender \"{Name}\" has reached \"maxMails\". Errors get no mail for now, and the next mail counts them."));
        }

        return false;
    }
}
