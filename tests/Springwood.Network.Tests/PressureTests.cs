namespace Springwood.Network.Tests;

public sealed class PressureTests : ShippingFixture
{
    private const string Waits = "<neverBlock>false</neverBlock><queueSize>20</queueSize><batchDelay>1</batchDelay>";

    private readonly int _port = Postgres.FreePort();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sender_reconnects_while_waiting_callers_hold_every_thread_of_the_pool(bool isEncrypted)
    {
        using var certificate = isEncrypted ? Certificates.For("localhost") : null;
        string tls = isEncrypted ? "<ssl verifyCertificate='false'/>" : "";
        using var process = Flood("Tcp", $"<destination>localhost:{_port}</destination><maxRetryDelay>50</maxRetryDelay>{tls}");

        using var server = new LineServer(_port, certificate);

        Assert.Contains("written 2000", process.Succeed());
        server.Await(2000);
        Assert.Equal(Numbers(0, 2000), server.Messages.OrderBy(int.Parse));
    }

    [Fact]
    public async Task Waiting_callers_give_way_to_a_client_library_that_needs_the_pool()
    {
        using var collector = new System.Net.HttpListener { Prefixes = { $"http://127.0.0.1:{_port}/" } };
        using var process = Flood("Otlp", $"<endpoint>http://127.0.0.1:{_port}</endpoint><maxRetryDelay>50</maxRetryDelay>");

        collector.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                var exchange = await collector.GetContextAsync();
                await exchange.Request.InputStream.CopyToAsync(Stream.Null);
                exchange.Response.Close();
            }
        });

        Assert.Contains("written 2000", await Task.Run(() => process.Succeed()));
    }

    [Fact]
    public void A_new_level_leaves_a_stalled_collectors_connection_and_queue_alone()
    {
        using var server = new LineServer(isStalled: true);
        string settings = $"<destination>{server.Address}</destination><pattern>%m%n</pattern>";
        using var engine = Load("Tcp", settings);
        string[] large = [.. Numbers(0, 200).Select(number => number.PadRight(100_000))];
        Log(engine, large);

        Folder.Write("logback.xml", Xml("Tcp", settings).Replace("INFO", "DEBUG"));
        Assert.True(engine.Reload());
        engine.CreateLogger("a").Debug("detail");
        server.Resume();

        Assert.Equal([.. large, "detail"], server.Await(201));
        Assert.Equal(1, server.Connections);
        Assert.Empty(engine.Status.Recent);
    }

    [Fact]
    public async Task A_caller_that_waits_for_a_dead_server_moves_on_to_the_one_that_a_reload_names()
    {
        using var server = new LineServer();
        using var engine = Load("Tcp", $"<destination>127.0.0.1:{_port}</destination>{Waits}");
        var calls = Task.Factory.StartNew(() => Log(engine, Numbers(0, 100)), TaskCreationOptions.LongRunning);
        Eventually.True(() => engine.Appenders[0].Fault is not null, "a failed attempt");

        Folder.Write("logback.xml", Xml("Tcp", $"<destination>{server.Address}</destination>{Waits}"));
        Assert.True(engine.Reload());

        await calls.WaitAsync(TimeSpan.FromMinutes(1));
        server.Await(100);
        Assert.Equal(Numbers(0, 100), server.Messages);
    }

    [Fact]
    public void Events_that_are_held_for_a_dead_server_follow_a_second_reload_in_order()
    {
        using var server = new LineServer();
        using var engine = Load("Tcp", $"<destination>127.0.0.1:{_port}</destination>{Waits}");
        var calls = new Thread(() => Log(engine, Numbers(0, 100)));
        calls.Start();
        Eventually.True(() => engine.Appenders[0].Fault is not null, "a failed attempt");

        foreach (string address in (string[])[$"localhost:{_port}", server.Address])
        {
            Folder.Write("logback.xml", Xml("Tcp", $"<destination>{address}</destination>{Waits}"));
            Assert.True(engine.Reload());
        }

        server.Await(100);
        Assert.Equal(Numbers(0, 100), server.Messages);
    }

    private ChildProcess Flood(string type, string settings)
    {
        string config = Folder.Write("logback.xml", Xml(type, settings + Waits));
        var process = new ChildProcess(
            Folder.Root, [.. ChildProcess.CommandOf("tests/Springwood.Network.Probe"), config, "flood"]);
        process.WaitForOutput("flooded");
        return process;
    }
}
