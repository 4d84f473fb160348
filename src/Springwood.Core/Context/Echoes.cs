using System.Runtime.CompilerServices;

namespace Springwood.Context;

/// <summary>
/// Exceptions that only carry an answer to a framework, for a failure that is logged already. The framework logs each as an
/// error, perhaps outside any unit, and that line is lowered to Debug.
/// </summary>
internal static class Echoes
{
    private static readonly ConditionalWeakTable<Exception, object?> All = [];

    public static Exception Mark(Exception exception)
    {
        All.Add(exception, null);
        return exception;
    }

    public static bool Contains(Exception exception) => All.TryGetValue(exception, out _);
}
