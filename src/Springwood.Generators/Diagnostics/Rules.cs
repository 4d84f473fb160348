namespace Springwood.Generators.Diagnostics;

/// <summary>Every compiler diagnostic. Each message gives the cause and the fix.</summary>
internal static class Rules
{
    public static readonly DiagnosticDescriptor MissingPartial = Error(
        RuleIds.MissingPartial,
        "[Log] needs a partial declaration",
        "[Log] cannot add a logger, because '{0}' is not partial. Add the 'partial' modifier to it.");

    public static readonly DiagnosticDescriptor MemberClash = Error(
        RuleIds.MemberClash,
        "The logger's member name is taken",
        "[Log] cannot add the member '{0}' to '{1}', because {2} has that name. Choose another: [Log(Member = \"{3}\")].");

    public static readonly DiagnosticDescriptor BadProperty = Error(
        RuleIds.BadProperty,
        "A [Log] property is a partial ILogger with a getter alone",
        "[Log] cannot implement '{0}', because {1}. Declare it as 'partial ILogger {0} {{ get; }}'.");

    public static readonly DiagnosticDescriptor BadArgument = Error(
        RuleIds.BadArgument,
        "[Log] has an invalid argument",
        "[Log] on '{0}' is invalid: {1}");

    public static readonly DiagnosticDescriptor NoRuntimeType = Error(
        RuleIds.NoRuntimeType,
        "RuntimeType needs an instance of a class",
        "'{0}' is {1}, so no derived class can give its logger a name. Remove 'RuntimeType = true'.");

    public static readonly DiagnosticDescriptor FileLocalType = Error(
        RuleIds.FileLocalType,
        "[Log] cannot extend a file-local type",
        "[Log] cannot add a logger, because '{0}' is visible in its own file only. "
        + "Remove the 'file' modifier, or use a field set from Loggers.Get.");

    public static readonly DiagnosticDescriptor LoggerField = Error(
        RuleIds.LoggerField,
        "[Log] cannot fill a field",
        "[Log] cannot fill '{0}', because generated code cannot set a field. Declare it as 'partial ILogger {0} {{ get; }}'.");

    public static readonly DiagnosticDescriptor ScopeSpansYield = Warning(
        RuleIds.ScopeSpansYield,
        "A context scope spans a 'yield return'",
        "The scope of '{0}' spans a 'yield return', where {1}. Open it around the code between two yields, "
        + "or in the caller around the loop that consumes this iterator.");

    public static readonly DiagnosticDescriptor DiscardedScope = Warning(
        RuleIds.DiscardedScope,
        "A context scope is never disposed",
        "The result of '{0}' is discarded, so nothing ends its scope. Put it in a 'using', "
        + "or call Mdc.Enrich for a value that stays until the unit of work ends.");

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "Springwood", DiagnosticSeverity.Error, isEnabledByDefault: true);

    public static DiagnosticDescriptor Warning(string id, string title, string message) =>
        new(id, title, message, "Springwood", DiagnosticSeverity.Warning, isEnabledByDefault: true);
}
