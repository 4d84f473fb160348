namespace Springwood;

// Asynchronous work needs no overloads of its own: it has started before the push ends, and so keeps it.
public static partial class Mdc
{
    /// <summary>Runs work, synchronous or not, with a key pushed, and returns its result.</summary>
    public static T With<T>((string Key, object? Value) pair, Func<T> work) => With([pair], work);

    /// <summary>Runs work, synchronous or not, with two keys pushed, and returns its result.</summary>
    public static T With<T>((string Key, object? Value) first, (string Key, object? Value) second, Func<T> work) =>
        With([first, second], work);

    /// <summary>Runs work, synchronous or not, with several keys pushed, and returns its result.</summary>
    public static T With<T>(ReadOnlySpan<(string Key, object? Value)> pairs, Func<T> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        using var scope = Push(pairs);
        return work();
    }

    /// <summary>Runs work with a key pushed.</summary>
    public static void With((string Key, object? Value) pair, Action work) => With([pair], work);

    /// <summary>Runs work with two keys pushed.</summary>
    public static void With((string Key, object? Value) first, (string Key, object? Value) second, Action work) =>
        With([first, second], work);

    /// <summary>Runs work with several keys pushed.</summary>
    public static void With(ReadOnlySpan<(string Key, object? Value)> pairs, Action work)
    {
        ArgumentNullException.ThrowIfNull(work);
        using var scope = Push(pairs);
        work();
    }
}
