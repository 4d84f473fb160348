using System.Text;

namespace Springwood.Simulation;

/// <summary>One engine from its start to its shutdown, under threads that log, faults, reloads and steps of the clock.</summary>
internal sealed class Round : IDisposable
{
    private const int Threads = 4;
    private const long BacklogBytes = 32 << 20;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);
    private static readonly StringBuilder Large = new StringBuilder().Append('x', 40_000);

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("springwood-simulation");
    private readonly World _world = new(Threads);
    private readonly int[] _required = new int[Threads];
    private readonly ManualResetEventSlim _mayLog = new(true);
    private readonly Random _random;
    private readonly Configurations _configurations;
    private readonly bool _hangs;
    private readonly Totals _totals;
    private LogEngine _engine;
    private int _resting;
    private volatile bool _isOver;

    /// <param name="hangs">Whether a stall may last so long that the engine gives up on the appender.</param>
    public Round(int seed, bool hangs, Totals totals)
    {
        _random = new Random(seed);
        _configurations = new Configurations(_random, _folder.FullName);
        _hangs = hangs;
        _totals = totals;
    }

    private string ConfigPath => Path.Combine(_folder.FullName, "logback.xml");

    public void Run()
    {
        long baseline = GC.GetTotalMemory(forceFullCollection: true);
        File.WriteAllText(ConfigPath, _configurations.Next());
        _engine = LogEngine.Load(ConfigPath, new LogEngineOptions { Services = _world, Time = _world });
        _world.Echoes = _engine.CreateLogger("echoes");
        var writers = Enumerable.Range(0, Threads).Select(thread => Start(thread, new Random(_random.Next()))).ToList();
        for (int steps = _random.Next(5, 25); steps > 0; steps--)
        {
            Thread.Sleep(_random.Next(40));
            Within(Disturb, "a reload or a flush");
        }

        CheckMemory(baseline);
        Within(Disturb, "a reload or a flush");
        Thread.Sleep(_random.Next(40));
        _isOver = _random.Next(2) == 0;
        SimulationFailure.Unless(!_isOver || writers.TrueForAll(writer => writer.Join(Patience)), "a log call has not returned");
        _world.IsShuttingDown = true;
        Within(_engine.Dispose, "the shutdown");
        _isOver = true;
        SimulationFailure.Unless(writers.TrueForAll(writer => writer.Join(Patience)), "a log call has not returned");
        CheckDestinations();
        CheckCounts();
        _totals.Rounds++;
        _totals.Events += _world.Begun;
    }

    public string Describe() => string.Join('\n', [File.ReadAllText(ConfigPath), .. _engine.Appenders, .. _engine.Status.Recent]);

    public void Dispose()
    {
        _mayLog.Dispose();
        _folder.Delete(recursive: true);
    }

    private static void Within(Action action, string what) => SimulationFailure.Unless(
        Task.Factory.StartNew(action, TaskCreationOptions.LongRunning).Wait(Patience), $"{what} has not returned");

    private Thread Start(int thread, Random random)
    {
        var writer = new Thread(() => Write(thread, random)) { IsBackground = true };
        writer.Start();
        return writer;
    }

    private void Write(int thread, Random random)
    {
        var log = _engine.CreateLogger($"writer.{thread}");
        for (int number = 0; !_isOver; number++)
        {
            if (!_mayLog.IsSet)
            {
                Interlocked.Increment(ref _resting);
                _mayLog.Wait();
            }

            // Nothing slows these calls any more, and they would take the cores from the queues that are being emptied.
            if (_world.IsShuttingDown)
            {
                Thread.Sleep(1);
            }

            using var unit = Mdc.Begin();
            object tail = random.Next(50) == 0 ? Large : "";
            log.Debug($"recorded {tail}");
            bool holdsLock = random.Next(100) == 0 && _world.Shared.TryEnter();
            if (_world.Submit(() => log.Info($"{thread} {number} {tail}")))
            {
                _required[thread] = number + 1;
            }

            if (holdsLock)
            {
                _world.Shared.Exit();
            }
        }
    }

    private void Disturb()
    {
        switch (_random.Next(8))
        {
            case 0:
                _world.ClockStep = TimeSpan.FromMinutes(_random.Next(-180, 180));
                break;
            case 1:
                _engine.Flush();
                break;
            case 2:
                _engine.SetLevel("other", (LogLevel)_random.Next(6));
                break;
            case 3 or 4:
                int longest = _random.Next(20) == 0 && _hangs ? 12_000 : 800;
                _world.Stall = TimeSpan.FromMilliseconds(_random.Next(longest));
                _world.IsFaulty = !_world.IsFaulty;
                break;
            default:
                File.WriteAllText(ConfigPath, _configurations.Next());
                _world.Misuse ??= _engine.Reload() ? null : "a reload was refused";
                _totals.Reloads++;
                break;
        }
    }

    /// <summary>Under load each appender may have a backlog too. At rest only the configured limits count.</summary>
    private void CheckMemory(long baseline)
    {
        long limits = (_configurations.Queues * Configurations.QueueBytes) + Configurations.RecorderBytes;
        _mayLog.Reset();
        SimulationFailure.Unless(SpinWait.SpinUntil(() => _resting == Threads, Patience), "a log call has not returned");
        long underLoad = GC.GetTotalMemory(forceFullCollection: true) - baseline;
        long withBacklogs = limits + (_configurations.Appenders * BacklogBytes);
        SimulationFailure.Unless(underLoad <= 1.5 * withBacklogs, $"{underLoad} bytes are live under limits of {withBacklogs}");

        bool wasFaulty = _world.IsFaulty;
        _world.IsFaulty = false;
        long atRest = long.MaxValue;

        // A flush gives up on an appender that is still in its last stall.
        for (int tries = 0; tries < 4 && atRest > 1.5 * limits; tries++)
        {
            Within(_engine.Flush, "a flush");
            atRest = GC.GetTotalMemory(forceFullCollection: true) - baseline;
        }

        SimulationFailure.Unless(atRest <= 1.5 * limits, $"{atRest} bytes are live at rest under limits of {limits}");
        _totals.Memory = Math.Max(_totals.Memory, (double)atRest / limits);
        _world.IsFaulty = wasFaulty;
        _mayLog.Set();
    }

    private void CheckDestinations()
    {
        SimulationFailure.Unless(_world.Misuse is null, _world.Misuse);
        _world.Steady.Check(_required);
        for (int i = 0; i < Configurations.Files; i++)
        {
            // The active file's name sorts after its archives'.
            var ledger = new Ledger($"file{i}", Threads);
            foreach (string line in Directory.GetFiles(Path.Combine(_folder.FullName, $"file{i}"))
                .Order(StringComparer.Ordinal).SelectMany(File.ReadLines))
            {
                ledger.Add(line);
            }

            ledger.Check(_required);
        }
    }

    private void CheckCounts()
    {
        var counts = _engine.Appenders.ToDictionary(appender => appender.Name);
        foreach (var (i, (_, isQueued)) in _configurations.Troubled.Index())
        {
            var own = counts[$"troubled{i}"];
            var first = isQueued ? counts[$"troubled{i}-queue"] : own;
            long sum = first.Written + first.Dropped;
            SimulationFailure.Unless(
                sum >= _world.Returned && sum <= _world.Begun,
                $"{first.Name} accounts for {sum} events, of {_world.Returned} to {_world.Begun}");
            SimulationFailure.Unless(
                !isQueued || own.Written + own.Dropped == first.Written,
                $"{own.Name} accounts for {own.Written + own.Dropped} of the {first.Written} events that its queue handed on");
        }
    }
}
