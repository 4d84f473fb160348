using Microsoft.Extensions.Time.Testing;

namespace Springwood.Network.Tests;

public sealed class MailTests : ShippingFixture
{
    private const string Smtp = "ch.qos.logback.classic.net.SMTPAppender";

    private readonly int _port = Postgres.FreePort();

    private string Usual => $"""
        <smtpHost>localhost</smtpHost><smtpPort>{_port}</smtpPort><from>shelter@example.com</from><to>vet@example.com</to>
        <maxRetryDelay>50</maxRetryDelay><shutdownGracePeriod>0</shutdownGracePeriod>
        """;

    [Fact]
    public void An_error_is_mailed_with_the_last_lines_of_its_own_request()
    {
        using var server = new SmtpServer(_port);
        using var engine = Load(Smtp, Usual + """
            <layout class="ch.qos.logback.classic.PatternLayout"><pattern>%msg%n</pattern></layout>
            <cyclicBufferTracker class="ch.qos.logback.core.spi.CyclicBufferTracker">
              <bufferSize>3</bufferSize>
            </cyclicBufferTracker>
            <discriminator class="ch.qos.logback.classic.sift.MDCBasedDiscriminator"><key>requestId</key></discriminator>
            """);
        using (Mdc.Push("requestId", "mine"))
        {
            Log(engine, "too early", "one", "two");
            using (Mdc.Push("requestId", "other"))
            {
                Log(engine, "of another");
            }

            LogInFull(engine);
        }

        AwaitCounted(engine, 5);
        var mail = Assert.Single(server.Mails);
        Assert.Equal("Shelter.Dogs - Fed Hugo 2.5 g", mail.Subject);
        Assert.StartsWith("one\ntwo\nFed Hugo 2.5 g\nSystem.InvalidOperationException", mail.TextBody);
        Assert.Equal((5, 0), Counts(engine));
    }

    [Fact]
    public void Logged_text_adds_no_header_and_no_markup()
    {
        using var server = new SmtpServer(_port);
        using var engine = LogEngine.Create(log => log.EscapeControlCharacters(false)
            .Mail("127.0.0.1", "shelter@example.com", "vet@example.com").Set("smtpPort", _port)
            .Encoder("ch.qos.logback.classic.html.HTMLLayout"));
        string name = "é🐕\r\nBcc: thief@example.com\r\n.\r\n<img src=x>";

        engine.CreateLogger("a").Error($"No {name} {Megabyte}");

        AwaitCounted(engine, 1);
        var mail = Assert.Single(server.Mails);
        Assert.Equal("vet@example.com", mail.Headers["X-RcptTo"]);
        Assert.Empty(mail.Bcc);
        Assert.StartsWith("a - No é🐕  Bcc: thief", mail.Subject);
        Assert.Contains("&lt;img src=x&gt;", mail.HtmlBody);
        Assert.DoesNotContain("<img", mail.HtmlBody);
    }

    [Fact]
    public void Mails_are_limited_and_the_next_counts_those_left_out()
    {
        using var server = new SmtpServer(_port);
        var time = new FakeTimeProvider();
        string xml = Xml(Smtp, Usual + "<maxMails>2</maxMails><per>1 hour</per><subject>%m</subject>");
        string file = Folder.Write("logback.xml", xml);
        using var engine = LogEngine.Load(file, new() { Time = time });
        var log = engine.CreateLogger("a");

        for (int n = 0; n < 5; n++)
        {
            log.Error($"error {n}");
        }

        time.Advance(TimeSpan.FromHours(1));
        log.Error($"later");

        AwaitCounted(engine, 6);
        Assert.Equal(["error 0", "error 1", "later (and 3 more since the last mail)"], server.Mails.Select(mail => mail.Subject));
        Assert.Contains("error 4", server.Mails[2].TextBody);
        Assert.Equal((3, 3), Counts(engine));
    }

    [Fact]
    public void A_mail_waits_in_the_spool_and_a_refused_one_or_a_gone_recipient_stops_no_other()
    {
        string settings = Usual + $"<to>gone@example.com</to><subject>%m</subject><spool>{Folder["spool"]}</spool>";
        using (var first = Load(Smtp, settings))
        {
            Array.ForEach(["one", "spam", "two"], text => first.CreateLogger("a").Error(text));
            AwaitFault(first);
        }

        using var server = new SmtpServer(_port);
        using var second = Load(Smtp, settings);

        AwaitCounted(second, 3);
        Assert.Equal(["one", "two"], server.Mails.Select(mail => mail.Subject));
        Assert.Equal((2, 1), Counts(second));
        Assert.Contains("gone@example.com is refused", StatusOf(second));
    }

    [Theory]
    [InlineData("starttls", "<STARTTLS>true</STARTTLS>")]
    [InlineData("tls", "")]
    public void It_signs_in_over_TLS_and_only_to_a_server_that_it_trusts(string security, string settings)
    {
        using var server = new SmtpServer(_port, security);
        settings += Usual + "<username>shelter</username><password>sesame</password>";
        using (var wary = Load(Smtp, settings + "<SSL>true</SSL>"))
        {
            LogInFull(wary);
            Assert.Contains("certificate", AwaitFault(wary));
        }

        string issuer = Folder.Write("issuer.pem", Certificates.Issuer.ExportCertificatePem());
        using var engine = Load(Smtp, settings + $"<ssl><trustStore>{issuer}</trustStore></ssl>");
        LogInFull(engine);

        AwaitCounted(engine, 1);
        Assert.Single(server.Mails);
    }

    [Fact]
    public void An_evaluator_chooses_what_is_mailed()
    {
        using var server = new SmtpServer(_port);
        using var engine = Load(Smtp, Usual + """
            <evaluator class="ch.qos.logback.classic.boolex.OnMarkerEvaluator"><marker>NOTIFY</marker></evaluator>
            """);

        LogInFull(engine);
        engine.CreateLogger("a").Log(LogLevel.Information, new EventId(0, "NOTIFY"), "look", null, (text, _) => text);

        AwaitCounted(engine, 2);
        Assert.Equal("a - look", Assert.Single(server.Mails).Subject);
    }

    [Theory]
    [InlineData("<from>a@example.com</from>", "needs a \"to\"")]
    [InlineData("<from>a@example.com</from><to>%mdc{user}@example.com</to>", "must be addresses")]
    [InlineData("<from>a@example.com</from><to>b@example.com c@example.com;;@</to>", "must be addresses")]
    [InlineData("<from>nobody</from><to>b@example.com</to>", "must be addresses")]
    public void A_bad_address_stops_the_start(string settings, string expected) =>
        Assert.Contains(expected, ErrorOf(Smtp, settings));
}
