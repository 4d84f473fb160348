using System.Buffers;

namespace Springwood.AspNetCore.Options;

/// <summary>Stops start-up on options that could not work, whether they came from configuration or from code.</summary>
internal sealed class WebOptionsValidator : IValidateOptions<SpringwoodWebOptions>
{
    private const string TokenRule = "Use letters, digits, '-', '_' and '.'.";

    private static readonly SearchValues<char> TokenCharacters =
        SearchValues.Create("!#$%&'*+-.^_`|~0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");

    public ValidateOptionsResult Validate(string? name, SpringwoodWebOptions options) =>
        Faults(options).Select(fault => $"{WebOptionsBinder.Section}:{fault}").ToList() is { Count: > 0 } faults
            ? ValidateOptionsResult.Fail(faults)
            : ValidateOptionsResult.Success;

    private static IEnumerable<string> Faults(SpringwoodWebOptions options) =>
    [
        .. NotTokens("RequestIdHeader", "header name", [options.RequestIdHeader]),
        .. NotTokens("Headers", "header name", options.Headers.Keys),
        .. NotTokens("Baggage", "W3C baggage key", options.Baggage),
        .. BadKeys("Headers", options.Headers),
        .. BadKeys("RouteValues", options.RouteValues),
        .. BadKeys("QueryValues", options.QueryValues),
        .. options.CompletionLineExcludes.Where(path => path is not ['/', ..] || path.Contains('*'))
            .Select(path => $"CompletionLineExcludes has \"{path}\". Give the start of a path, such as \"/health\"."),
        .. options.CompletionLineLevels.Keys.Where(status => !StatusPatterns.IsValid(status))
            .Select(status => $"CompletionLineLevels has \"{status}\". Give a status such as 404, or a class such as 5xx."),
    ];

    private static IEnumerable<string> NotTokens(string setting, string kind, IEnumerable<string> names) =>
        names.Where(name => string.IsNullOrEmpty(name) || name.AsSpan().ContainsAnyExcept(TokenCharacters))
            .Select(name => $"{setting} has \"{name}\", which is not a {kind}. {TokenRule}");

    private static IEnumerable<string> BadKeys(string setting, IDictionary<string, string> keys) =>
        keys.Keys.Where(name => string.IsNullOrWhiteSpace(keys[name]) || WebKeys.IsReserved(keys[name]))
            .Select(name => $"{setting}:{name} has the context key \"{keys[name]}\", which is empty or Springwood's own. "
                + "Choose another key.");
}
