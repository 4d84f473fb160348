using System.Text;
using Springwood.Values;

namespace Springwood.Testing;

/// <summary>
/// Picks captured events and asserts how many there are. A failure lists all that was logged, and why each missed.
/// </summary>
public sealed class LogQuery
{
    private const int MaxListed = 100;

    private readonly CaptureDestination _source;
    private readonly (Func<CapturedEvent, bool> Holds, string Text)[] _conditions;

    internal LogQuery(CaptureDestination source, params (Func<CapturedEvent, bool>, string)[] conditions)
    {
        _source = source;
        _conditions = conditions;
    }

    /// <summary>The events that match now.</summary>
    public IReadOnlyList<CapturedEvent> Events => [.. _source.Events.Where(e => _conditions.All(c => c.Holds(e)))];

    /// <summary>Only events of the logger of that name.</summary>
    public LogQuery From(string loggerName) => Where(e => e.LoggerName == loggerName, $"from {loggerName}");

    /// <summary>Only events of the logger of a type.</summary>
    public LogQuery From<T>() => From(Loggers.NameOf(typeof(T)));

    /// <summary>Only events of a template, as in <c>Fed {dog}</c>.</summary>
    public LogQuery WithTemplate(string template) => Where(e => e.Template == template, $"with template \"{template}\"");

    /// <summary>Only events with exactly this message.</summary>
    public LogQuery WithMessage(string message) => Where(e => e.Message == message, $"with message \"{message}\"");

    /// <summary>Only events with an argument of that name, value and type.</summary>
    public LogQuery WithValue(string name, object? value) =>
        Where(e => e.Values.TryGetValue(name, out object? found) && Equals(found, value), $"with value {Show(name, value)}");

    /// <summary>Only events with a context key of that value and type.</summary>
    public LogQuery WithContext(string key, object value) =>
        Where(e => Equals(e.Event.Context.Get(key), value), $"with context {Show(key, value)}");

    /// <summary>Only events with a context key of that value.</summary>
    public LogQuery WithContext<T>(MdcKey<T> key, T value)
        where T : notnull => WithContext(key.Name, value);

    /// <summary>Only events that lack a context key.</summary>
    public LogQuery WithoutContext(string key) => Where(e => e.Event.Context.Get(key) is null, $"without context key {key}");

    /// <summary>Only events with an exception of that type.</summary>
    public LogQuery WithException<T>()
        where T : Exception => Where(e => e.Exception is T, $"with an exception of type {typeof(T).Name}");

    /// <summary>Only events for which a condition holds. The description stands in a failure's message.</summary>
    public LogQuery Where(Func<CapturedEvent, bool> condition, string description = "that meets the condition") =>
        new(_source, [.. _conditions, (condition, description)]);

    /// <summary>Asserts that exactly one event matches, and returns it.</summary>
    public CapturedEvent Once() => Times(1)[0];

    /// <summary>Asserts that no event matches.</summary>
    public void Never() => Times(0);

    /// <summary>Asserts that some event matches, and returns those that do.</summary>
    public IReadOnlyList<CapturedEvent> AtLeastOnce() => Events is { Count: > 0 } found ? found : throw Failure("an event", 0);

    /// <summary>Asserts how many events match, and returns them.</summary>
    public IReadOnlyList<CapturedEvent> Times(int count) => Events is var found && found.Count == count
        ? found
        : throw Failure(count switch { 0 => "no event", 1 => "one event", _ => $"{count} events" }, found.Count);

    private static string Show(string name, object? value) =>
        value is null ? $"{name}=null" : $"{name}={ObjectText.Of(value, SecretRules.Current)} ({value.GetType().Name})";

    private LogAssertionException Failure(string expected, int found)
    {
        var all = _source.Events;
        var text = new StringBuilder(
            $"Expected {string.Join(' ', [expected, .. _conditions.Select(c => c.Text)])}, but found {found}.");
        text.Append(all.Count switch
        {
            0 => " Nothing was logged.",
            > MaxListed => $" The last {MaxListed} events:",
            _ => " Logged:",
        });
        foreach (var logged in all.TakeLast(MaxListed))
        {
            string? missed = _conditions.FirstOrDefault(c => !c.Holds(logged)).Text;
            var pairs = logged.Values.Concat(logged.Context).Select(pair => Show(pair.Key, pair.Value));
            text.Append("\n  ").Append(logged).Append("\n      ").Append(Escaping.Escape(
                $"{(missed is null ? "matches" : "not " + missed)}; template \"{logged.Template}\" {string.Join(", ", pairs)}"));
        }

        return new LogAssertionException(text.ToString());
    }
}
