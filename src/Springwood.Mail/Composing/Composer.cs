using System.Text;
using Springwood.CompilerServices;
using Springwood.Logging.Appenders;

namespace Springwood.Mail;

/// <summary>Keeps the lines of ordinary events, and makes a letter of them and the event that calls for a mail.</summary>
internal sealed class Composer : LogEncoder
{
    /// <summary>The lines and the event, were each of their characters written as an escape.</summary>
    public const int LargestRecord = 8 * (RecentLines.MostCharacters + LongestLine);

    private const int LongestLine = 128 * 1024;
    private const int LongestSubject = 200;
    private const int MostBufferSize = 10_000;
    private const string Cut = "...[cut]";

    private readonly LogLayout _layout;
    private readonly LogLayout _subject;
    private readonly RecentLines _lines;
    private readonly string _header;
    private readonly string? _key;

    public Composer(PluginSettings settings)
    {
        _layout = settings.Layout("layout");
        _subject = settings.Pattern("subject", "%logger{20} - %m")!;
        var header = new LogBuffer();
        _layout.WriteHeader(header);
        _header = header.ToString();

        var tracker = settings.Section("cyclicBufferTracker");
        tracker?.KnownClass("CyclicBufferTracker");
        tracker?.Ignore("timeout", "the lines of the key that has been quiet longest are forgotten first");
        _lines = new(
            (tracker ?? settings).Number("bufferSize", 256, 1, MostBufferSize) - 1,
            tracker?.Number("maxComponents", 64, 1, MostBufferSize) ?? 64);

        var discriminator = settings.Section("discriminator");
        discriminator?.KnownClass("MDCBasedDiscriminator");
        discriminator?.Ignore("defaultValue", "events without the key share their lines");
        _key = discriminator?.RequiredText("key");

        Rate = new(
            settings.Number("maxMails", 10, min: 1),
            settings.Duration("per", TimeSpan.FromMinutes(10)),
            settings.OptionalService<TimeProvider>() ?? TimeProvider.System);
    }

    public MailRate Rate { get; }

    // Only a layout that makes a whole page escapes what is logged.
    private bool IsHtml => _header.StartsWith("<!DOCTYPE html>\n<html><head><meta charset", StringComparison.Ordinal);

    public void Keep(LogEvent logEvent) => _lines.Add(KeyOf(logEvent), LineOf(logEvent));

    public override void Encode(LogEvent logEvent, LogBuffer output)
    {
        string subject = Shorten(TextOf(_subject, logEvent), LongestSubject, Cut);
        subject = string.Concat(subject.Select(c => char.IsControl(c) ? ' ' : c)).Trim();

        // A mail reader would decode what follows this.
        subject = subject.Replace("=?", "= ?");
        if (Rate.TakeRefused() is > 0 and long refused)
        {
            subject += $" (and {refused} more since the last mail)";
        }

        string body = _header + _lines.Take(KeyOf(logEvent)) + LineOf(logEvent);
        new Letter(logEvent.Timestamp, subject, body, IsHtml).WriteTo(output);
    }

    private static string TextOf(LogLayout layout, LogEvent logEvent)
    {
        var text = new LogBuffer();
        layout.Format(logEvent, text);
        return Encoding.UTF8.GetString(text.Written);
    }

    private static string Shorten(string text, int limit, string marker) =>
        text.Length <= limit ? text : text[..(char.IsHighSurrogate(text[limit - 1]) ? limit - 1 : limit)] + marker;

    private string KeyOf(LogEvent logEvent) => _key is null ? "" : logEvent.GetContextText(_key) ?? "";

    private string LineOf(LogEvent logEvent) => Shorten(TextOf(_layout, logEvent), LongestLine, Cut + "\n");
}
