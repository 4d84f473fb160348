using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>Asks a post-processor what it applies to before there is a container to give it its dependencies.</summary>
internal static class ProcessorProbe
{
    /// <summary>Whether a definition is one of this container's post-processors.</summary>
    public static bool IsProcessor(ComponentDefinition definition) =>
        !definition.Source.IsInherited && !definition.IsOpen
        && definition.ImplementationType.IsAssignableTo(typeof(IComponentPostProcessor));

    /// <summary>Something that answers as the post-processor will, or null if only the finished one can say.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer must not see an object that no constructor has run on.")]
    public static IComponentPostProcessor? For(ComponentDefinition definition)
    {
        var type = definition.ImplementationType;
        if (definition.Source.IsOpaque)
        {
            return MarkedMembers.Of(type).All.Length == 0 ? (IComponentPostProcessor?)definition.Source.Instance : null;
        }

        if (ComponentCatalog.Of(type.Assembly).Stateless.Contains(type))
        {
            object blank = RuntimeHelpers.GetUninitializedObject(type);
            GC.SuppressFinalize(blank);
            return (IComponentPostProcessor)blank;
        }

        if (Constructors.Of(type, isDeclared: true) is [var only] && only.GetParameters().Length == 0 && !type.IsAbstract
            && MarkedMembers.Of(type).All.Length == 0 && !definition.HasValues)
        {
            object made = only.Invoke(BindingFlags.DoNotWrapExceptions, null, null, null);
            definition.Source = definition.Source.MadeAlready(made);
            return (IComponentPostProcessor)made;
        }

        return null;
    }

    /// <summary>Whether a post-processor has a body of its own for one of the interface's methods.</summary>
    public static bool IsOwn(Delegate method) => method.Method.DeclaringType != typeof(IComponentPostProcessor);
}
