using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Routing;

/// <summary>Finds the <see cref="EventLogger"/> for a logger that is not one.</summary>
internal static class WrappedLoggers
{
    // Logger<T> only forwards, but through a generic call that would make us box the arguments, and it has no member that shows
    // its target. Should the field be renamed, calls take the way of any foreign logger, which allocates but loses nothing.
    private static readonly FieldInfo? Target =
        typeof(Logger<>).GetField("_logger", BindingFlags.Instance | BindingFlags.NonPublic);

    private static readonly ConditionalWeakTable<Type, StrongBox<FieldInfo?>> Fields = [];

    public static EventLogger Adapt(ILogger logger) =>
        Fields.GetOrAdd(logger.GetType(), static type => new(FieldOf(type))).Value?.GetValue(logger) as EventLogger
        ?? new ForwardingLogger("", null, logger);

    private static FieldInfo? FieldOf(Type type)
    {
        if (!type.IsGenericType || type.GetGenericTypeDefinition() != typeof(Logger<>))
        {
            return null;
        }

        if (Target is null)
        {
            StatusChannel.Process.ReportChangedPlatform("the private field of Logger<T>", "Calls on such a logger allocate.");
            return null;
        }

        try
        {
            return (FieldInfo)type.GetMemberWithSameMetadataDefinitionAs(Target);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            // Native AOT may have left out the metadata of this one instantiation.
            return null;
        }
    }
}
