using System.Net;
using System.Net.Sockets;

namespace Springwood.Tests;

/// <summary>
/// A real RabbitMQ broker on loopback, with its own port mapper. It is slow to start, so tests share one as a fixture.
/// </summary>
public class RabbitMq : IDisposable
{
    /// <summary>Names a conda environment whose broker, with quorum queues, takes the place of the system's.</summary>
    public const string QuorumVariable = "SPRINGWOOD_QUORUM_RABBITMQ";

    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, string> _environment;
    private readonly ChildProcess _portMapper;
    private readonly string _conda;
    private ChildProcess _server;

    public RabbitMq()
        : this("")
    {
    }

    /// <param name="moreSettings">Lines for its rabbitmq.conf.</param>
    /// <param name="conda">A conda environment that has the broker, in place of the system's.</param>
    protected RabbitMq(string moreSettings, string conda = null)
    {
        if (conda is null && Environment.GetEnvironmentVariable(QuorumVariable) is { Length: > 0 } asked)
        {
            conda = asked;
            moreSettings += "\ndefault_queue_type = quorum";

            // The limit of version 3. That of version 4 is 16MB.
            moreSettings += moreSettings.Contains("max_message_size") ? "" : "\nmax_message_size = 134217728";
        }

        _environment = new()
        {
            ["HOME"] = _folder.Root,
            ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
            ["ERL_EPMD_PORT"] = $"{Postgres.FreePort()}",
            ["RABBITMQ_NODENAME"] = "springwood@localhost",
            ["RABBITMQ_DIST_PORT"] = $"{Postgres.FreePort()}",
            ["RABBITMQ_CONF_ENV_FILE"] = _folder["none.conf"],
            ["RABBITMQ_CONFIG_FILE"] = _folder.Write("rabbitmq.conf", $"listeners.tcp.1 = 127.0.0.1:{Port}\n{moreSettings}\n"),
            ["RABBITMQ_ENABLED_PLUGINS_FILE"] = _folder.Write("plugins", "[]."),
            ["RABBITMQ_MNESIA_BASE"] = _folder["data"],
            ["RABBITMQ_LOG_BASE"] = _folder["logs"],
            ["RABBITMQ_PID_FILE"] = _folder["pid"],
            ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] =
                "-kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none",
        };
        _conda = conda;
        if (conda is not null)
        {
            _environment["PATH"] = $"{conda}/bin:{Environment.GetEnvironmentVariable("PATH")}";
        }

        _portMapper = new ChildProcess(_folder.Root, [conda is null ? "epmd" : $"{conda}/bin/epmd"], _environment);
        try
        {
            Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Port { get; } = Postgres.FreePort();

    public string Address => $"amqp://guest:guest@127.0.0.1:{Port}";

    public static bool Listens(int port)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Connect(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    public void Start()
    {
        // Debian's script on the path changes to the system's user and folders.
        string own = _conda is null ? "/usr/lib/rabbitmq/bin/rabbitmq-server" : $"{_conda}/lib/rabbitmq/sbin/rabbitmq-server";
        _server = new ChildProcess(_folder.Root, [File.Exists(own) ? own : "rabbitmq-server"], _environment);
        Eventually.True(
            () => _server.Output.Contains("completed with") || _server.Error.Contains("BOOT FAILED"), "RabbitMQ", 120);
        Assert.True(Listens(Port), _server.Output + _server.Error);
    }

    /// <summary>Stops it in good order. Durable queues are there again after <see cref="Start"/>.</summary>
    public void Stop()
    {
        _server.Signal("TERM");
        _server.WaitForExit();
        _server.Dispose();
        _server = null;
    }

    /// <summary>Sends the broker itself a signal: STOP freezes it with its connections open, and CONT wakes it.</summary>
    public void Signal(string name)
    {
        using var kill = new ChildProcess(_folder.Root, ["sh", "-c", $"kill -{name} {File.ReadAllText(_folder["pid"]).Trim()}"]);
        kill.Succeed();
    }

    public void Restart()
    {
        Stop();
        Start();
    }

    public void Dispose()
    {
        _server?.Dispose();
        _portMapper.Dispose();
        _folder.Dispose();
        GC.SuppressFinalize(this);
    }
}
