using NLog;
using NLog.Config;
using NLog.Layouts;
using NLog.Targets;
using NLog.Targets.Wrappers;
using Npgsql;
using NpgsqlTypes;
using Springwood.Bench.Logging;

namespace Springwood.Bench.Network;

/// <summary>Events sent to a server on loopback, timed until it has every one. No contender may drop any.</summary>
internal static class NetworkCases
{
    private const string Rate = "events/s";
    private const int HttpEvents = 500_000;

    public static Case[] All() =>
    [
        new(
            "tcp",
            [new Row("JSON over TCP, events a second", Rate, MoreIsBetter: true)],
            [
                new("NLog", () => OverTcp(port => new NLogOverTcp(port, isQueued: false))),
                new("NLog, async", () => OverTcp(port => new NLogOverTcp(port, isQueued: true))),
                new(Contender.Ours, () => OverTcp(port => new Ours(log => log.Tcp($"127.0.0.1:{port}").WaitWhenFull()))),
            ]),
        new(
            "http",
            [new Row("CLEF over HTTP, events a second", Rate, MoreIsBetter: true)],
            [
                new("Serilog.Sinks.Seq", () => OverHttp(url => new SerilogToSeq(url, HttpEvents))),
                new(Contender.Ours, () => OverHttp(url => new Ours(log => log.Seq(url).WaitWhenFull()))),
            ]),
        new(
            "postgres",
            [new Row("PostgreSQL, events a second", Rate, MoreIsBetter: true)],
            [
                new("One insert each", () => IntoPostgres(20_000, database => new OneInsertEach(database))),
                new(Contender.Ours,
                    () => IntoPostgres(200_000, database => new Ours(log => log.Database("Npgsql", database).WaitWhenFull()))),
            ]),
    ];

    private static Sample OverTcp(Func<int, Subject> start)
    {
        using var receiver = new LineCounter();
        return Measure(500_000, () => start(receiver.Port), () => receiver.Count);
    }

    private static Sample OverHttp(Func<string, Subject> start)
    {
        using var receiver = new HttpCounter();
        return Measure(HttpEvents, () => start(receiver.Url), () => receiver.Count);
    }

    private static Sample IntoPostgres(int events, Func<string, Subject> start)
    {
        using var server = new PostgresServer();
        using (var creator = LogEngine.Create(log => log.Database("Npgsql", server.ConnectionString).CreateTables()))
        {
            creator.CreateLogger("first").Info("This makes the table");
        }

        using var source = NpgsqlDataSource.Create(server.ConnectionString);
        using var count = source.CreateCommand("SELECT count(*) - 1 FROM log_event");
        return Measure(events, () => start(server.ConnectionString), () => (long)count.ExecuteScalar()!);
    }

    private static Sample Measure(int events, Func<Subject> start, Func<long> received)
    {
        long sent = 0;
        using var subject = start();
        Clock.WarmUp(() => Send(events / 1000));
        var sample = Clock.Once(events, () => Send(events));
        sample[Rate] = 1e9 / sample[Sample.Time];
        return sample;

        void Send(int count)
        {
            Work.Feed(subject, count, static (to, i) => to.Feed(Work.Dog, i, Work.Grams(i)));
            (subject as Ours)?.Flush();
            sent += count;
            if (!SpinWait.SpinUntil(() => received() == sent, TimeSpan.FromMinutes(2)))
            {
                throw new InvalidOperationException($"Of {sent} events, {received()} have arrived.");
            }
        }
    }

    private sealed class Ours : Subject
    {
        private readonly LogEngine _engine;
        private readonly Microsoft.Extensions.Logging.ILogger _log;

        public Ours(Action<LogBuilder> configure)
        {
            _engine = LogEngine.Create(configure);
            _log = _engine.CreateLogger(LoggerName);
        }

        public void Flush() => _engine.Flush();

        public override IDisposable Push(string key, object value) => Mdc.Push(key, value);

        public override void Feed(string dog, int i, double grams) => _log.Info($"Fed {dog} portion {i} of {grams} g");

        public override void Dispose() => _engine.Dispose();
    }

    private sealed class NLogOverTcp : Subject
    {
        private readonly LogFactory _factory = new();
        private readonly Logger _log;

        public NLogOverTcp(int port, bool isQueued)
        {
            Target target = new NetworkTarget("out")
            {
                Address = $"tcp://127.0.0.1:{port}",
                NewLine = true,
                LineEnding = LineEndingMode.LF,
                OnQueueOverflow = NetworkTargetQueueOverflowAction.Block,
                Layout = new JsonLayout
                {
                    Attributes =
                    {
                        new("time", "${date:format=o}"), new("level", "${level}"), new("logger", "${logger}"),
                        new("message", "${message}"),
                    },
                    IncludeEventProperties = true,
                    IncludeScopeProperties = true,
                },
            };
            var configuration = new LoggingConfiguration(_factory);
            configuration.AddRuleForAllLevels(
                isQueued
                    ? new AsyncTargetWrapper(target, 10_000, AsyncTargetWrapperOverflowAction.Block) { Name = "queue" }
                    : target);
            _factory.Configuration = configuration;
            _log = _factory.GetLogger(LoggerName);
        }

        public override IDisposable Push(string key, object value) => ScopeContext.PushProperty(key, value);

        public override void Feed(string dog, int i, double grams) =>
            _log.Info("Fed {dog:l} portion {i} of {grams} g", dog, i, grams);

        public override void Dispose() => _factory.Shutdown();
    }

    /// <summary>
    /// The same rows in the same table, by one prepared statement on an open connection, with no logging library.
    /// </summary>
    private sealed class OneInsertEach : Subject
    {
        private readonly NpgsqlConnection _connection;
        private readonly NpgsqlCommand _insert;

        public OneInsertEach(string database)
        {
            _connection = new NpgsqlConnection(database);
            _connection.Open();
            _insert = new NpgsqlCommand(
                $$"""
                INSERT INTO log_event
                  (event_uid, format_version, logged_at, level_name, logger_name, thread_name,
                   message, template, context, arguments)
                VALUES ($1, 1, $2, 'INFO', '{{LoggerName}}', 'main', $3, 'Fed {dog} portion {i} of {grams} g', $4, $5)
                """,
                _connection);
            foreach (var type in (NpgsqlDbType[])
                [NpgsqlDbType.Text, NpgsqlDbType.TimestampTz, NpgsqlDbType.Text, NpgsqlDbType.Jsonb, NpgsqlDbType.Jsonb])
            {
                _insert.Parameters.Add(new NpgsqlParameter { NpgsqlDbType = type });
            }

            _insert.Prepare();
        }

        public override IDisposable? Push(string key, object value) => null;

        public override void Feed(string dog, int i, double grams)
        {
            var values = _insert.Parameters;
            (values[0].Value, values[1].Value) = (Guid.CreateVersion7().ToString("N"), DateTime.UtcNow);
            values[2].Value = $"Fed {dog} portion {i} of {grams} g";
            values[3].Value = $$"""{"requestId":"{{Work.RequestId}}","dogId":{{Work.DogId}}}""";
            values[4].Value = $$"""{"dog":"{{dog}}","i":{{i}},"grams":{{grams}}}""";
            _insert.ExecuteNonQuery();
        }

        public override void Dispose()
        {
            _insert.Dispose();
            _connection.Dispose();
        }
    }
}
