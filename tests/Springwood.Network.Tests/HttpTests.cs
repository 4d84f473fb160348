using Microsoft.Extensions.Configuration;

namespace Springwood.Network.Tests;

public sealed class HttpTests : ShippingFixture
{
    private readonly HttpServer _server = new();

    public static TheoryData<string> Kinds => ["Http", "Seq", "Loki", "OpenSearch"];

    private string Url => $"<url>{_server.Url}</url><maxRetryDelay>20</maxRetryDelay>";

    public override void Dispose()
    {
        _server.Dispose();
        base.Dispose();
    }

    [Theory]
    [InlineData("Http")]
    [InlineData("Seq")]
    [InlineData("Loki")]
    public void An_event_that_is_always_answered_with_500_blocks_no_other(string kind)
    {
        _server.Answer = request => (request.Body.Contains("poison") ? 500 : 200, "");
        using var engine = Load(kind, Url);

        Log(engine, [.. Numbers(0, 10), "poison", .. Numbers(10, 20)]);

        AwaitCounted(engine, 21);
        Assert.Equal((20, 1), Counts(engine));
    }

    [Fact]
    public void Lines_are_posted_with_the_headers_and_each_has_its_id()
    {
        using var engine = Load("Http", $"<url>{_server.Url}/in?a=b</url><header>X-Team=vets</header><token>sesame</token>");

        Log(engine, "one", Nasty);
        engine.Flush();

        var request = Assert.Single(_server.Requests);
        Assert.Equal("POST /in?a=b", request.Line);
        Assert.Equal(
            ("vets", "Bearer sesame", "application/x-ndjson"),
            (request.Headers["X-Team"], request.Headers["Authorization"], request.Headers["Content-Type"]));
        Assert.Equal(["one", Nasty], request.Lines.Select(line => (string)JsonNode.Parse(line)["message"]));
        Assert.Equal(2, request.Lines.DistinctBy(line => (string)JsonNode.Parse(line)["event_uid"]).Count());
    }

    [Fact]
    public void Settings_give_an_array_and_headers_as_an_object()
    {
        string[] settings = ["Type=Http", $"Url={_server.Url}", "Format=Array", "Encoder=Ecs", "Headers:X-Team=vets"];
        var configuration = new ConfigurationBuilder()
            .AddCommandLine([.. settings.Select(setting => "Springwood:Logging:Appenders:a:" + setting)]).Build();
        using var engine = LogEngine.Load(configuration);

        Log(engine, "one", "two");
        engine.Flush();

        var request = Assert.Single(_server.Requests);
        Assert.Equal(["one", "two"], JsonNode.Parse(request.Body).AsArray().Select(item => (string)item["message"]));
        Assert.Equal("vets", request.Headers["X-Team"]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_compresses_and_signs_in_and_never_shows_the_password(string kind)
    {
        _server.Answer = request => (401, $"Not {request.Headers["Authorization"]} or p@ss word");
        using var engine = Load(kind, $"<url>{_server.Url.Replace("//", "//vet:p%40ss%20word@")}</url><gzip>true</gzip>");

        Log(engine, "one");

        string fault = AwaitFault(engine);
        string login = Convert.ToBase64String("vet:p@ss word"u8);
        var request = _server.Requests.First();
        Assert.Equal(("Basic " + login, "gzip"), (request.Headers["Authorization"], request.Headers["Content-Encoding"]));
        Assert.Contains("401", fault);
        Assert.DoesNotContain(login, fault);
        Assert.DoesNotContain("p@ss", fault);
        _server.Answer = BulkTests.Accept;
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_verifies_the_certificate(string kind)
    {
        using var secure = new HttpServer(BulkTests.Accept, Certificates.For("localhost"));
        string url = $"<url>{secure.Url.Replace("127.0.0.1", "localhost")}</url><shutdownGracePeriod>0</shutdownGracePeriod>";
        using (var wary = Load(kind, url))
        {
            Log(wary, "one");
            Assert.Contains("certificate", AwaitFault(wary));
        }

        Assert.Empty(secure.Requests);
        string issuer = Folder.Write("issuer.pem", Certificates.Issuer.ExportCertificatePem());
        using var trusting = Load(kind, $"{url}<ssl><trustStore>{issuer}</trustStore></ssl>");
        Log(trusting, "two");
        AwaitCounted(trusting, 1);
        Assert.Equal((1, 0), Counts(trusting));
    }

    [Theory]
    [InlineData(302, "")]
    [InlineData(400, "<html>The plain HTTP request was sent to HTTPS port</html>")]
    [InlineData(400, "Client sent an HTTP request to an HTTPS server.")]
    [InlineData(403, "")]
    [InlineData(404, "")]
    [InlineData(429, "")]
    [InlineData(503, "")]
    public void Events_wait_through_an_answer_that_is_not_about_them(int status, string text)
    {
        _server.Answer = _ => (status, text);
        using var engine = Load("Http", Url);
        Log(engine, "one", "two");
        Assert.Contains($"HTTP {status}", AwaitFault(engine));

        _server.Answer = _ => (202, "");

        AwaitCounted(engine, 2);
        Assert.Equal((2, 0), Counts(engine));
        Assert.All(_server.Requests, request => Assert.Equal("POST /", request.Line));
    }

    [Theory]
    [InlineData(400)]
    [InlineData(413)]
    public void Only_the_event_that_is_refused_is_dropped(int status)
    {
        _server.Answer = request => (request.Body.Contains("\"bad\"") ? status : 200, "");
        using var engine = Load("Http", Url);

        Log(engine, [.. Numbers(0, 20), "bad", .. Numbers(20, 40)]);

        AwaitCounted(engine, 41);
        Assert.Equal((40, 1), Counts(engine));
    }

    [Fact]
    public void A_server_that_never_answers_is_given_up_and_tried_again()
    {
        using var silent = new LineServer(isStalled: true);
        using var engine = Load(
            "Http",
            $"<url>http://{silent.Address}</url><sendTimeout>100</sendTimeout><shutdownGracePeriod>0</shutdownGracePeriod>");

        Log(engine, "one");

        Assert.Contains("Timeout", AwaitFault(engine));
        Eventually.True(() => silent.Connections > 1, "another attempt");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_spool_outlasts_a_restart(string kind)
    {
        _server.Answer = _ => (503, "");
        string settings = $"{Url}<spool>{Folder["spool"]}</spool>";
        using (var first = Load(kind, settings))
        {
            Log(first, "left behind");
            AwaitFault(first);
        }

        _server.Answer = BulkTests.Accept;
        using var second = Load(kind, settings);

        AwaitCounted(second, 1);
        Assert.Contains("left behind", _server.Requests.Last().Body);
    }

    [Theory]
    [InlineData("Http", "", "needs a \"url\"")]
    [InlineData("Seq", "<url>seq:5341</url>", "must be an address")]
    [InlineData("Http", "<url>http://localhost</url><ssl/>", "https")]
    [InlineData("Http", "<url>http://localhost</url><token>a&#10;X-Evil: b</token>", "one line of ASCII")]
    [InlineData("Http", "<url>http://localhost</url><token>a</token><username>b</username>", "two values")]
    [InlineData("Http", "<url>http://localhost</url><format>array</format><pattern>%m</pattern>", "JSON encoder")]
    [InlineData("Loki", "<url>http://localhost</url><labels>my-app=a</labels>", "cannot name a label")]
    [InlineData("Loki", "<url>http://localhost</url><labels>app=%nothing</labels>", "bad pattern")]
    [InlineData("OpenSearch", "<url>http://localhost</url><index>my logs</index>", "cannot name an index")]
    [InlineData("OpenSearch", "<url>http://localhost</url><dataStream>true</dataStream>", "name of its data stream")]
    public void A_bad_setting_stops_the_start(string kind, string settings, string expected) =>
        Assert.Contains(expected, ErrorOf(kind, settings));

    [Fact]
    public void A_class_of_the_application_keeps_its_short_name()
    {
        using var engine = Load("Loki4j", "");

        Log(engine, "one");

        Assert.Equal("one", Loki4jAppender.Last);
    }

    public sealed class Loki4jAppender : Logging.Appender
    {
        public static string Last { get; private set; }

        protected override void Append(LogEvent logEvent) => Last = logEvent.Message;
    }
}
