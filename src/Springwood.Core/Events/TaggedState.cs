using System.Collections.ObjectModel;

namespace Springwood.Events;

/// <summary>
/// A call that Microsoft.Extensions.Telemetry's generator has written, after that library has redacted its classified values.
/// </summary>
/// <param name="pairs">The redacted values, and then the others.</param>
/// <param name="redacted">How many are redacted.</param>
/// <param name="message">The message.</param>
internal sealed class TaggedState(List<KeyValuePair<string, object?>> pairs, int redacted, string message)
    : ReadOnlyCollection<KeyValuePair<string, object?>>(pairs)
{
    // By name, since a reference to that library would replace the [LoggerMessage] generator of every application.
    private const string GeneratedState = "Microsoft.Extensions.Logging.LoggerMessageState";

    public int Redacted => redacted;

    /// <summary>Whether it is the state of such a call as the generator makes it.</summary>
    public static bool IsGenerated(Type type) => type.FullName == GeneratedState;

    public override string ToString() => message;
}

/// <summary>Makes a <see cref="TaggedState"/> of a generated call, whose own list of pairs lacks the classified ones.</summary>
internal interface ITagReader
{
    TaggedState Read<TState>(TState state, Exception? exception, Func<TState, Exception?, string> formatter);
}
