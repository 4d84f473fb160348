using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Springwood.Weaver;

/// <summary>Tells whether there is anything to do, without the cost of loading Cecil. Most assemblies have no advice.</summary>
internal static class Unwoven
{
    public const string Namespace = "Springwood.Generated";
    public const string Guard = "WeavingGuard";

    /// <summary>Whether the assembly has the generator's guard, and that still throws.</summary>
    public static bool Is(string path)
    {
        using var image = new PEReader(File.OpenRead(path));
        var metadata = image.GetMetadataReader();
        if (IsReferenceAssembly(metadata))
        {
            return false;
        }

        foreach (var handle in metadata.TypeDefinitions)
        {
            var type = metadata.GetTypeDefinition(handle);
            if (metadata.StringComparer.Equals(type.Name, Guard) && metadata.StringComparer.Equals(type.Namespace, Namespace))
            {
                return image.GetMethodBody(metadata.GetMethodDefinition(type.GetMethods().First()).RelativeVirtualAddress)
                    .GetILReader().Length > 1;
            }
        }

        return false;
    }

    // It has no code to weave, and the runtime refuses to run it.
    private static bool IsReferenceAssembly(MetadataReader metadata)
    {
        foreach (var handle in metadata.GetCustomAttributes(EntityHandle.AssemblyDefinition))
        {
            var constructor = metadata.GetCustomAttribute(handle).Constructor;
            if (constructor.Kind != HandleKind.MemberReference)
            {
                continue;
            }

            var type = metadata.GetMemberReference((MemberReferenceHandle)constructor).Parent;
            if (type.Kind == HandleKind.TypeReference && IsReferenceMark(metadata.GetTypeReference((TypeReferenceHandle)type)))
            {
                return true;
            }
        }

        return false;

        bool IsReferenceMark(System.Reflection.Metadata.TypeReference type) =>
            metadata.StringComparer.Equals(type.Name, "ReferenceAssemblyAttribute")
            && metadata.StringComparer.Equals(type.Namespace, "System.Runtime.CompilerServices");
    }
}
