using System.Runtime.CompilerServices;
using Springwood.Routing;

namespace Springwood;

/// <summary>
/// Loggers that need no container. Each call finds its destination anew: a test's capture, else the host of the current unit of
/// work, else the newest live host or engine. Until there is one, events are held.
/// </summary>
public static class Loggers
{
    private static readonly ConditionalWeakTable<Type, ILogger> ByType = [];

    /// <summary>
    /// Whether this thread is handing an event to a host's other providers. A bridge from one of those into these loggers passes
    /// over such an event, which has been here already.
    /// </summary>
    public static bool IsForwarding => ForwardingLogger.IsForwarding;

    /// <summary>The logger named after a type, as <see cref="ILogger{TCategoryName}"/> would be.</summary>
    public static ILogger Get<T>() => Get(typeof(T));

    /// <summary>The logger named after a type, as <see cref="ILogger{TCategoryName}"/> would be.</summary>
    public static ILogger Get(Type type) => ByType.GetOrAdd(type, static t => Get(NameOf(t)));

    /// <summary>The logger of that name.</summary>
    public static ILogger Get(string name) => StaticLogger.Named(name);

    /// <summary>
    /// Sends these loggers to another logging library's factory, with their context, until the result is disposed. It is for a
    /// program with no host; <c>AddSpringwood()</c> and <c>LogEngine.Load</c> do this themselves. The factory stays yours to
    /// dispose.
    /// </summary>
    public static IDisposable Use(ILoggerFactory factory)
    {
        ArgumentNullException.ThrowIfNull(factory);
        var destination = new ForwardingDestination(null, factory);
        Destinations.Add(destination);
        return destination;
    }

    internal static string NameOf(Type type)
    {
        var names = new CategoryNames();
        names.CreateLogger(type);
        return names.Last;
    }

    /// <summary>Asks Microsoft's own code for a type's category, so that the two can never differ.</summary>
    private sealed class CategoryNames : ILoggerFactory
    {
        public string Last { get; private set; } = "";

        public ILogger CreateLogger(string categoryName)
        {
            Last = categoryName;
            return Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;
        }

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
