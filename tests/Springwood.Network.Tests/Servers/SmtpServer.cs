using MimeKit;

namespace Springwood.Network.Tests.Servers;

/// <summary>
/// Debian's aiosmtpd, writing to a Maildir. It refuses the recipient "gone" and any mail with "spam" in it. With TLS it asks for
/// a login.
/// </summary>
internal sealed class SmtpServer : IDisposable
{
    private const string Script = """
        import ssl, sys
        from aiosmtpd.controller import Controller
        from aiosmtpd.handlers import Mailbox
        from aiosmtpd.smtp import AuthResult

        class Strict(Mailbox):
            async def handle_RCPT(self, server, session, envelope, address, options):
                if address.startswith("gone"):
                    return "550 No such mailbox"
                envelope.rcpt_tos.append(address)
                return "250 OK"

            async def handle_DATA(self, server, session, envelope):
                return "554 Spam" if b"spam" in envelope.content else await super().handle_DATA(server, session, envelope)

        options = {}
        if sys.argv[2] != "plain":
            tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            tls.load_cert_chain("server.pem")
            options = {"tls_context": tls, "require_starttls": True} if sys.argv[2] == "starttls" else {"ssl_context": tls}
            options |= {"auth_required": True, "auth_require_tls": False}
            options["authenticator"] = lambda *call: AuthResult(success=call[-1].password == b"sesame", handled=False)
        Controller(Strict("mail"), hostname="127.0.0.1", port=int(sys.argv[1]), ready_timeout=60, **options).start()
        print("ready", flush=True)
        sys.stdin.read()
        """;

    private readonly TempFolder _folder = new();
    private readonly ChildProcess _process;

    public SmtpServer(int port, string security = "plain")
    {
        _folder.Write("server.pem", Certificates.PemWithKey(Certificates.For("localhost")));
        _process = new(_folder.Root, ["/usr/bin/python3", "-c", Script, $"{port}", security]);
        _process.WaitForOutput("ready");
    }

    public MimeMessage[] Mails => [.. Directory.GetFiles(_folder["mail/new"]).Select(Load).OrderBy(mail => mail.MessageId)];

    public void Dispose()
    {
        _process.Dispose();
        _folder.Dispose();
    }

    private static MimeMessage Load(string path) => MimeMessage.Load(path);
}
