namespace Springwood.Logging;

/// <summary>What a conversion word such as <c>%level</c> prints. One instance serves all threads.</summary>
public abstract class PatternConverter
{
    /// <summary>The options in the word's braces, without their quotes.</summary>
    public IReadOnlyList<string> Options { get; internal set; } = [];

    /// <summary>Whether this word prints the event's exception, so that the layout need not add it.</summary>
    public virtual bool HandlesException => false;

    /// <summary>What the output depends on. What depends on little is rendered once and kept.</summary>
    internal virtual ConverterInput Input => ConverterInput.Event;

    /// <summary>Called once, after <see cref="Options"/> is set. Throw <see cref="FormatException"/> to refuse them.</summary>
    public virtual void Start()
    {
    }

    /// <summary>Appends the word's text. Use <see cref="LogEvent.WriteText"/> for text from outside the program.</summary>
    public abstract void Format(LogEvent logEvent, LogBuffer output);
}
