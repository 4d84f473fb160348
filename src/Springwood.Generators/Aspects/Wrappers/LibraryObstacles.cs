using System.Globalization;
using System.Text.RegularExpressions;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>The reasons for which an aspect of Springwood.Resilience or Springwood.Caching cannot advise a method.</summary>
internal static class LibraryObstacles
{
    private const string Resilience = "Springwood.Resilience";
    private const string Duration =
        @"^(0|(\d+\.)?\d+:\d+(:\d+(\.\d+)?)?|[\d.]+ *(ms|milli(second)?s?|s|sec|seconds?|m|min|minutes?|h|hours?|d|days?))$";

    private static readonly string[] Lengths = ["Delay", "MaxDelay", "MaxWait", "Expiration"];

    public static string? Of(IMethodSymbol method, AspectUse use)
    {
        if (use.Class.Is(Resilience, "RetryableAttribute") || use.Class.Is(Resilience, "ResilientAttribute"))
        {
            return OfRepeating(method) ?? OfValues(use.Written);
        }

        if (use.Class.Is("Springwood.Caching", "CacheableAttribute"))
        {
            return OfCaching(method) ?? OfValues(use.Written);
        }

        return use.Class.Is(Resilience, "ConcurrencyLimitAttribute") ? OfLimit(use.Written) ?? OfValues(use.Written) : null;
    }

    private static string? OfRepeating(IMethodSymbol method) => Returns.KindOf(method) >= ReturnKind.Enumerable
        ? "it is an iterator, and a second attempt would give its first items again. Return a list, or advise the method that "
            + "fetches each page."
        : null;

    private static string? OfCaching(IMethodSymbol method)
    {
        if (Returns.KindOf(method) >= ReturnKind.Enumerable)
        {
            return "it is an iterator, whose items are not there when it returns. Return a list.";
        }

        if (method.Parameters.FirstOrDefault(p => p.RefKind is RefKind.Ref or RefKind.Out) is { } written)
        {
            return $"a hit could not set '{written.Name}'. Return a tuple or a record.";
        }

        if (Returns.ResultOf(method) is not { } result)
        {
            return "it has no result to keep. Return one, or use [CacheEvict].";
        }

        var isLive = result.AllInterfaces.Prepend(result).Any(face =>
            face.Is("System", "IDisposable") || face.Is("System", "IAsyncDisposable") || face.Is("System.Linq", "IQueryable"));
        return isLive ? $"'{result.Name}' is a query or a resource, which cannot be copied. Return its data." : null;
    }

    private static string? OfLimit(AttributeData? written) => written?.ConstructorArguments.FirstOrDefault().Value switch
    {
        int limit when limit < 1 => $"its limit is {limit}. Give 1 or more.",
        string text when !text.Contains("${") && !Regex.IsMatch(text, @"^0*[1-9]\d*$") =>
            $"its limit \"{text}\" is neither a number of 1 or more nor a setting. Write one as in \"${{Kennel:Feeders:-4}}\".",
        _ => null,
    };

    private static string? OfValues(AttributeData? written) =>
        written?.NamedArguments.Select(named => OfValue(named.Key, named.Value)).FirstOrDefault(reason => reason is not null);

    private static string? OfValue(string name, TypedConstant constant)
    {
        if (constant.Kind == TypedConstantKind.Array)
        {
            var other = constant.IsNull ? null : constant.Values.Select(item => item.Value).OfType<INamedTypeSymbol>()
                .FirstOrDefault(type => !type.AndBaseTypes().Any(each => each.Is("System", "Exception")));
            return other is null ? null : $"'{other.Name}' in {name} is no exception class, and never matches. Name one.";
        }

        return (name, constant.Value) switch
        {
            ("MaxRetries", int and < 0) => "MaxRetries is negative. Give 0 or more.",
            ("Multiplier", double and (< 1 or > 100)) => Range(name, constant, "1 to 100"),
            ("Jitter", double and (< 0 or > 1)) => Range(name, constant, "0 to 1"),
            (_, string text) when Lengths.Contains(name) && !text.Contains("${")
                && !Regex.IsMatch(text.Trim(), Duration, RegexOptions.IgnoreCase) =>
                $"{name} \"{text}\" is no length of time. Write one as in \"200ms\", \"5m\" or \"01:30:00\".",
            _ => null,
        };
    }

    private static string Range(string name, TypedConstant constant, string range) =>
        $"{name} is {Convert.ToString(constant.Value, CultureInfo.InvariantCulture)}. Give a number from {range}.";
}
