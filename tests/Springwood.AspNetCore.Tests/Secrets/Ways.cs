namespace Springwood.AspNetCore.Tests.Secrets;

/// <summary>Each way to log a value. Every line has "cell" and its number, by which it is known to have arrived.</summary>
internal static partial class Ways
{
    private static readonly Action<ILogger, string, object, Exception> Defined =
        LoggerMessage.Define<string, object>(LogLevel.Information, default, "{Cell} defined {Value}");

    private static readonly Action<ILogger, string, string, Exception> DefinedWord =
        LoggerMessage.Define<string, string>(LogLevel.Information, default, "{Cell} defined word {Word}");

    [Secret]
    private static readonly MdcKey<string> Key = new("markedKey");

    /// <summary>The ways for a value that has a secret somewhere inside.</summary>
    public static Dictionary<string, Action<ILogger, string, object>> OfValues { get; } = new()
    {
        ["hole"] = (log, cell, value) => log.Info($"{cell} {value}"),
        ["json hole"] = (log, cell, value) => log.Info($"{cell} {value:json}"),
        ["template"] = (log, cell, value) => log.LogInformation("{Cell} {Value}", cell, value),
        ["@ template"] = (log, cell, value) => log.LogInformation("{Cell} {@Value}", cell, value),
        ["$ template"] = (log, cell, value) => log.LogInformation("{Cell} {$Value}", cell, value),
        ["[LoggerMessage]"] = (log, cell, value) => Generated(log, cell, value),
        ["Define"] = (log, cell, value) => Defined(log, cell, value, null),
        ["scope"] = (log, cell, value) => Within(log.BeginScope("In {Value}", value), log, cell),
        ["@ scope"] = (log, cell, value) =>
            Within(log.BeginScope(new Dictionary<string, object> { ["@Value"] = value }), log, cell),
        ["bare scope"] = (log, cell, value) => Within(log.BeginScope(value), log, cell),
        ["push"] = (log, cell, value) => Within(Mdc.Push("value", value), log, cell),
        ["enrichment"] = (log, cell, value) => Enriched(log, cell, "value", value),
        ["[Logged]"] = (_, cell, value) => Advised(cell, value),
    };

    /// <summary>The ways for a string that is secret by where it comes from, or by the name that it is given.</summary>
    public static Dictionary<string, Action<ILogger, string, MarkedRecord>> OfMembers { get; } = new()
    {
        ["hole"] = (log, cell, login) => log.Info($"{cell} {login.Word}"),
        ["template"] = (log, cell, login) => log.LogInformation("{Cell} template {Word}", cell, login.Word),
        ["[LoggerMessage]"] = (log, cell, login) => GeneratedWord(log, cell, login.Word),
        ["[LoggerMessage] extension"] = (log, cell, login) => log.Extended(word: login.Word, cell: cell),
        ["Define"] = (log, cell, login) => DefinedWord(log, cell, login.Word, null),
        ["scope"] = (log, cell, login) => Within(log.BeginScope("With {Word}", login.Word), log, cell),
        ["push"] = (log, cell, login) => Within(Mdc.Push("pushedWord", login.Word), log, cell),
        ["marked key"] = (log, cell, login) => Within(Mdc.Push(Key, login.User), log, cell),
        ["marked [Logged]"] = (_, cell, login) => AdvisedWord(cell, login.User, login.User),
        ["named hole"] = (log, cell, login) => log.Info($"{cell} {login.User:@doorword}"),
        ["named template"] = (log, cell, login) => log.LogInformation("{Cell} {Doorword}", cell, login.User),
        ["named scope"] = (log, cell, login) => Within(log.BeginScope("{Doorword}", login.User), log, cell),
        ["named enrichment"] = (log, cell, login) => Enriched(log, cell, "doorword", login.User),
    };

    private static void Within(IDisposable scope, ILogger log, string cell)
    {
        using (scope)
        {
            log.Info($"{cell}");
        }
    }

    private static void Enriched(ILogger log, string cell, string key, object value)
    {
        Mdc.Enrich(key, value);
        log.Info($"{cell}");
        Mdc.Remove(key);
    }

    [LoggerMessage(LogLevel.Information, "{Cell} generated {Value}")]
    private static partial void Generated(ILogger log, string cell, object value);

    [LoggerMessage(LogLevel.Information, "{Cell} generated word {Word}")]
    private static partial void GeneratedWord(ILogger log, string cell, string word);

    [LoggerMessage(LogLevel.Information, "{Cell} extended {Word}")]
    private static partial void Extended(this ILogger log, string cell, string word);

    [Logged(MaskCredentials = false, MaxLength = 100_000)]
    private static object Advised(string cell, object value) => value;

    [Logged]
    private static void AdvisedWord(string cell, [Secret] string word, string doorword)
    {
    }
}
