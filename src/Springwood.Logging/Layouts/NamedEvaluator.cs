namespace Springwood.Logging.Layouts;

/// <summary>A test of an event that a word such as <c>%ex</c> can name.</summary>
/// <param name="Matches">The test.</param>
/// <param name="Source">Its settings as text, by which a reload knows whether it has changed.</param>
internal sealed record NamedEvaluator(Predicate<LogEvent> Matches, string Source);
