using Microsoft.Extensions.Hosting;

namespace Springwood.Bench.Logging;

internal enum Delivery
{
    Buffered,
    Flushed,
    Queued,
}

/// <summary>Where and how a subject writes. With no path, that is the console.</summary>
internal sealed record Setup(string? Path, bool IsJson = false, Delivery Delivery = Delivery.Buffered);

/// <summary>A logging library, called in its own fastest style and set to drop nothing. Disposing closes its file.</summary>
internal abstract class Subject : IDisposable
{
    public const string LoggerName = "Springwood.Bench.Logging.Kitchen";

    /// <summary>Sets a context value until the result is disposed.</summary>
    public abstract IDisposable? Push(string key, object value);

    public abstract void Feed(string dog, int i, double grams);

    public abstract void Dispose();
}

/// <summary>A subject that can do more than write the one line.</summary>
internal abstract class Library : Subject
{
    public abstract void FeedDisabled(string dog, int i, double grams);

    /// <summary>A loop of the user's own, with a disabled call in it.</summary>
    public abstract double SumWhileDisabled(string dog, double[] portions);

    public abstract void Fail(Exception exception, string dog, int i, double grams);

    public abstract void PushAndPop(string key, object value);
}

/// <summary>A library's name, how it starts alone, and how it is added to a host.</summary>
internal sealed record Entrant(string Name, Func<Setup, Library> Start, Action<IHostApplicationBuilder, Setup> AddTo)
{
    public static readonly Entrant[] All =
    [
        new("NLog", setup => new NLogSubject(setup), (host, setup) => NLogSubject.AddTo(host, setup)),
        new("Serilog", setup => new SerilogSubject(setup), (host, setup) => SerilogSubject.AddTo(host, setup)),
        new("ZLogger", setup => new ZLoggerSubject(setup), (host, setup) => ZLoggerSubject.AddTo(host, setup)),
        new(Contender.Ours, setup => new SpringwoodSubject(setup), (host, setup) => SpringwoodSubject.AddTo(host, setup)),
    ];

    public static Contender[] Each(Func<Entrant, Sample> measure) =>
        [.. All.Select(e => new Contender(e.Name, () => measure(e)))];
}

/// <summary>The class that the loggers are named after.</summary>
internal sealed class Kitchen;
