namespace Springwood;

/// <summary>A logging configuration has errors. The message lists each with its place.</summary>
public sealed class LogConfigurationException : Exception
{
    internal LogConfigurationException(IReadOnlyList<StatusMessage> messages)
        : base(string.Join(
            Environment.NewLine,
            ["The logging configuration has errors.", .. messages.Where(m => m.Level > StatusLevel.Note)
                .Select(m => m.ToString())])) =>
        Messages = messages;

    /// <summary>All that was found: errors, warnings and notes.</summary>
    public IReadOnlyList<StatusMessage> Messages { get; }
}
