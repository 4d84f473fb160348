using System.Reflection;
using Springwood.Aspects.Tests;

namespace Acceptance;

/// <summary>Advice runs around each kind of method, and leaves results and exceptions as they are.</summary>
internal static class AdviceCheck
{
    private const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;

    public static bool UsesRuntimeAsync =>
        typeof(AdviceCheck).GetMethod(nameof(RunAsync)).MethodImplementationFlags.HasFlag(RuntimeAsync);

    public static async Task RunAsync()
    {
        Expect.Equal(EveryShapeResult.Expected, await EveryShape.RunAsync(), "the advice of every shape");

        Steps.Start();
        Expect.Equal(42, await DivideAsync(84, 2), "an awaited result");
        var failed = DivideAsync(1, 0);
        await Task.WhenAny(failed);
        Expect.Equal(typeof(DivideByZeroException), failed.Exception?.InnerException.GetType(), "the failure");
        Expect.Equal("(DivideAsync ) (DivideAsync !)", Steps.Taken, "the advice");
    }

    [Traced]
    private static async Task<int> DivideAsync(int number, int divisor)
    {
        await Task.Yield();
        return number / divisor;
    }
}
