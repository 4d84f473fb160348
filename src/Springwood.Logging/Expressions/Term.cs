namespace Springwood.Logging.Configuration;

/// <summary>The types that an expression knows.</summary>
internal enum TermType
{
    Null,
    Boolean,
    Number,
    Text,
    Event,
    Mdc,
    Throwable,
    Matcher,
    List,
    BooleanClass,
    IntegerClass,

    /// <summary>A name that only holds others, as <c>Level</c> and <c>System</c> do.</summary>
    Holder,
}

/// <summary>A compiled part of an expression. Its argument is the event, or null in a condition on properties.</summary>
internal sealed record Term(TermType Type, Func<LogEvent?, object?> Evaluate)
{
    private static readonly object True = true;
    private static readonly object False = false;

    public static Term Constant(TermType type, object? value) => new(type, _ => value);

    public static Term Test(Func<LogEvent?, bool> test) => new(TermType.Boolean, e => test(e) ? True : False);

    public bool Holds(LogEvent? logEvent) => Evaluate(logEvent) is true;
}

/// <summary>A variable, function, field or method. Called on null it gives null, where Java would throw.</summary>
/// <param name="Receiver">What it is a member of; null for a name that stands alone.</param>
/// <param name="Name">Its name.</param>
/// <param name="Parameters">The types of its arguments; null if it takes no brackets.</param>
/// <param name="Result">The type of its value.</param>
/// <param name="Invoke">Takes the receiver, or for a name that stands alone the event, and the arguments.</param>
internal sealed record TermMember(
    TermType? Receiver, string Name, TermType[]? Parameters, TermType Result, Func<object?, object?[], object?> Invoke);
