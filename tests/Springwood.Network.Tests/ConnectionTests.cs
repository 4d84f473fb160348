using System.Net;
using System.Net.Sockets;

namespace Springwood.Network.Tests;

/// <summary>How a stream's connection begins and ends.</summary>
public sealed class ConnectionTests : ShippingFixture
{
    [Theory]
    [InlineData("file:")]
    [InlineData("file://")]
    public void Syslog_goes_over_tls_with_a_trust_store_named_as_in_java(string scheme)
    {
        using var server = new LineServer(certificate: Certificates.For("localhost"));
        string issuer = new Uri(Folder.Write("the issuer.pem", Certificates.Issuer.ExportCertificatePem())).AbsolutePath;
        using var engine = Load("Syslog", $"""
            <syslogHost>localhost:{server.Port}</syslogHost><protocol>TLS</protocol><framing>NewLine</framing>
            <ssl><trustStore><location>{scheme}{issuer}</location></trustStore></ssl>
            """);

        Log(engine, "Woof");

        Assert.EndsWith("Woof", server.Await(1)[0]);
    }

    // Whether the refusal comes before the first write or after it, it is told.
    [Fact]
    public void A_server_that_wants_a_client_certificate_is_reported()
    {
        using var server = new LineServer(certificate: Certificates.For("localhost"), wantsClientCertificate: true);
        using var engine = Load("Tcp", $"""
            <destination>localhost:{server.Port}</destination><shutdownGracePeriod>0</shutdownGracePeriod>
            <ssl><trustStore>{Folder.Write("issuer.pem", Certificates.Issuer.ExportCertificatePem())}</trustStore></ssl>
            """);

        Eventually.True(() => LogsAndSees(engine, "client certificate"), "a report");
        Assert.Empty(server.Lines);
    }

    [Fact]
    public void A_server_that_hangs_up_on_what_it_reads_is_reported()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var client = await server.AcceptSocketAsync();
                await client.ReceiveAsync(new byte[65_536]);
            }
        });
        using var engine = Load(
            "Tcp", $"<destination>{server.LocalEndpoint}</destination><shutdownGracePeriod>0</shutdownGracePeriod>");

        Eventually.True(() => LogsAndSees(engine, "expects TLS"), "a report");
    }

    [Fact]
    public void A_program_that_returns_from_main_does_not_repeat_its_events_in_its_next_run()
    {
        using var server = new LineServer();
        string config = Folder.Write("logback.xml", Xml("Tcp", $"""
            <destination>{server.Address}</destination><spool>{Folder["spool"]}</spool><resendWindow>1 hour</resendWindow>
            """));

        foreach (string numbers in (string[])["0 10", "10 20"])
        {
            using var process = new ChildProcess(
                Folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config, "undisposed"]);
            process.Input.WriteLine(numbers);
            process.Input.Close();
            process.Succeed();
        }

        server.Await(20);
        Assert.Equal(Numbers(0, 20), server.Messages);
    }

    [Fact]
    public void A_names_second_address_is_tried_also_with_a_long_resend_window()
    {
        // Gives every name two addresses on loopback. Nothing listens on the first.
        string source = Folder.Write("two.c", """
            #define _GNU_SOURCE
            #include <dlfcn.h>
            #include <netdb.h>
            int getaddrinfo(const char *name, const char *service, const struct addrinfo *hints, struct addrinfo **found) {
              __typeof__(getaddrinfo) *real = dlsym(RTLD_NEXT, "getaddrinfo");
              int error = real("127.0.0.2", service, hints, found);
              if (error) return error;
              struct addrinfo *last = *found;
              while (last->ai_next) last = last->ai_next;
              return real("127.0.0.1", service, hints, &last->ai_next);
            }
            """);
        using var compiler = new ChildProcess(Folder.Root, ["gcc", "-shared", "-fPIC", "-o", "two.so", source, "-ldl"]);
        compiler.Succeed();
        using var server = new LineServer();
        string config = Folder.Write("logback.xml", Xml(
            "Tcp", $"<destination>logs.test:{server.Port}</destination><resendWindow>1 hour</resendWindow>"));

        using var process = new ChildProcess(
            Folder.Root,
            [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config],
            new() { ["LD_PRELOAD"] = Folder["two.so"] });
        process.Input.WriteLine("0 3");

        server.Await(3);
        Assert.Equal(Numbers(0, 3), server.Messages);
    }

    private static bool LogsAndSees(LogEngine engine, string status)
    {
        Log(engine, "Woof");
        return StatusOf(engine).Contains(status);
    }
}
