using System.Runtime.CompilerServices;
using Springwood.Aspects;

namespace Springwood.Caching;

/// <summary>The key of one call, in clear. It never leaves the process as it is.</summary>
/// <param name="Text">The key's arguments, then its context values.</param>
/// <param name="Secret">The name of a part that is secret, if that was asked and there is one.</param>
internal readonly record struct CallKey(KeyText Text, string? Secret)
{
    private static readonly ConditionalWeakTable<AdvisedMethod, int[]> Positions = [];

    public static CallKey Of<TCall>(ref TCall call, string[] contextKeys, bool findsSecrets)
        where TCall : struct, ICall, allows ref struct
    {
        var method = call.Method;
        var text = new KeyText();
        string? secret = null;
        foreach (int index in Positions.GetValue(method, FindPositions))
        {
            string name = method.Parameters[index].Name;
            object? argument = call.GetArgument<object?>(index);
            Add(text, argument, name, method);
            if (findsSecrets && AspectSecrets.IsInArgument(method, call.TargetType, index, argument))
            {
                secret = name;
            }
        }

        foreach (string name in contextKeys.Order(StringComparer.Ordinal))
        {
            object value = Mdc.Get(name) ?? throw new InvalidOperationException(
                $"The cache key of {method} needs the context key \"{name}\", which is not set. Set it with Mdc.Push or "
                + "Mdc.Enrich before the call.");
            text.Add(name);
            Add(text, value, name, method);
            if (findsSecrets && AspectSecrets.IsInContext(name))
            {
                secret = name;
            }
        }

        return new(text, secret);
    }

    public static CancellationToken TokenOf<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        for (int i = 0; i < call.Method.Parameters.Count; i++)
        {
            if (call.Method.Parameters[i].Type == typeof(CancellationToken))
            {
                return call.GetArgument<CancellationToken>(i);
            }
        }

        return default;
    }

    private static void Add(KeyText text, object? value, string name, AdvisedMethod method)
    {
        try
        {
            text.Add(value);
        }
        catch (NotSupportedException unfit)
        {
            throw new InvalidOperationException(
                $"\"{name}\" cannot be part of the cache key of {method}, because {unfit.Message}. Use its id.", unfit);
        }
    }

    private static int[] FindPositions(AdvisedMethod method)
    {
        var parameters = method.Parameters;
        int[] all = [.. Enumerable.Range(0, parameters.Count)
            .Where(i => !parameters[i].IsOut && parameters[i].Type != typeof(CancellationToken))];
        int[] marked = Array.FindAll(all, i => parameters[i].GetAttribute<CacheKeyAttribute>() is not null);
        return marked.Length > 0 ? marked : all;
    }
}
