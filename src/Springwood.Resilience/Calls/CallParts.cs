using Springwood.Aspects;

namespace Springwood.Resilience;

/// <summary>What each of these aspects needs of a call.</summary>
internal static class CallParts
{
    public const AttributeTargets Targets = AttributeTargets.Method | AttributeTargets.Property
        | AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Interface;

    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    public static ILogger Log { get; } = Loggers.Get("Springwood.Resilience");

    /// <summary>The position of the first <see cref="CancellationToken"/>, or -1.</summary>
    public static int TokenIndexOf(AdvisedMethod method)
    {
        for (int i = 0; i < method.Parameters.Count; i++)
        {
            if (method.Parameters[i] is { IsOut: false } parameter && parameter.Type == typeof(CancellationToken))
            {
                return i;
            }
        }

        return -1;
    }

    public static CancellationToken TokenOf<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct =>
        TokenIndexOf(call.Method) is >= 0 and int index ? call.GetArgument<CancellationToken>(index) : default;

    /// <summary>A service that the aspect can do without, as it must while the container shuts down.</summary>
    public static T? FindOptional<T>(object? instance)
        where T : class
    {
        try
        {
            return Advice.FindService<T>(instance);
        }
        catch (ObjectDisposedException)
        {
            return null;
        }
    }

    public static TimeProvider ClockOf(object? instance) => FindOptional<TimeProvider>(instance) ?? TimeProvider.System;

    public static TimeSpan ParseWait(string text, string name) => AspectSettings.ParseDuration(text, name, LongestWait);
}
