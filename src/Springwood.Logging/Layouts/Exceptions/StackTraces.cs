using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Metadata;
using System.Runtime.CompilerServices;

namespace Springwood.Logging.Layouts;

/// <summary>
/// <see cref="Exception.StackTrace"/>, remembered for each path through the code. Looking up names and source lines is most of
/// what an event with an exception costs, and in an outage every request fails along the same few paths.
/// </summary>
internal static class StackTraces
{
    private const int MaxPaths = 512;
    private const int MaxFrames = 200;

    private static readonly ConcurrentDictionary<Path, string?> Texts = new();
    private static readonly ConditionalWeakTable<Type, object> IsPlain = [];

    // Hot reload moves lines under the same method, and Native AOT has no method objects to tell frames by.
    private static bool s_isUsable = RuntimeFeature.IsDynamicCodeCompiled && !MetadataUpdater.IsSupported;

    public static string? Of(Exception exception)
    {
        if (!s_isUsable || PathOf(exception) is not { } path)
        {
            return exception.StackTrace;
        }

        if (Texts.TryGetValue(path, out string? text))
        {
            return text;
        }

        if (Texts.Count >= MaxPaths)
        {
            Texts.Clear();
        }

        // Another thread may be throwing this very object again, which changes its frames.
        text = exception.StackTrace;
        return path.Equals(PathOf(exception)) ? Texts[path] = text : text;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A frame with no method is not cached.")]
    private static Path? PathOf(Exception exception)
    {
        try
        {
            if (!(bool)IsPlain.GetOrAdd(exception.GetType(), static type => KeepsTheBaseTrace(type))
                || GivenTrace(exception) is not null || RemoteTrace(exception) is not null)
            {
                return null;
            }

            var trace = new StackTrace(exception, fNeedFileInfo: false);
            var steps = new Step[trace.FrameCount <= MaxFrames ? trace.FrameCount : 0];
            for (int i = 0; i < steps.Length; i++)
            {
                var frame = trace.GetFrame(i)!;
                if (frame.GetMethod() is not { IsCollectible: false } method)
                {
                    return null;
                }

                steps[i] = new Step(method, frame.GetILOffset(), EndsEarlierThrow(frame));
            }

            return steps.Length == 0 ? null : new Path(steps);
        }
        catch (MissingFieldException)
        {
            s_isUsable = false;
            StatusChannel.Process.ReportChangedPlatform(
                "the private fields of Exception or StackFrame", "Stack traces are no longer cached, which is slower.");
            return null;
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "An override of a property that is used is kept.")]
    private static bool KeepsTheBaseTrace(Type type) => type.GetProperties()
        .All(property => property.Name != nameof(Exception.StackTrace) || property.DeclaringType == typeof(Exception));

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_stackTraceString")]
    private static extern ref string? GivenTrace(Exception exception);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_remoteStackTraceString")]
    private static extern ref string? RemoteTrace(Exception exception);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_isLastFrameFromForeignExceptionStackTrace")]
    private static extern ref bool EndsEarlierThrow(StackFrame frame);

    private readonly record struct Step(MethodBase Method, int Offset, bool EndsEarlierThrow);

    private readonly record struct Path(Step[] Steps)
    {
        public bool Equals(Path other) => Steps.AsSpan().SequenceEqual(other.Steps);

        public override int GetHashCode() => Steps.Aggregate(0, static (hash, step) => HashCode.Combine(hash, step));
    }
}
