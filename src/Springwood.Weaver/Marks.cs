namespace Springwood.Weaver;

/// <summary>The attributes by which the generator, this step and the library tell each other about advised methods.</summary>
internal static class Marks
{
    public const string Namespace = "Springwood.CompilerServices";

    private const string Advised = "AdvisedAttribute";

    public static CustomAttribute? Find(ICustomAttributeProvider owner, string name)
    {
        if (!owner.HasCustomAttributes)
        {
            return null;
        }

        foreach (var attribute in owner.CustomAttributes)
        {
            if (attribute.AttributeType.Name == name && attribute.AttributeType.Namespace == Namespace)
            {
                return attribute;
            }
        }

        return null;
    }

    public static void AddAdvised(TypeDefinition type, IMetadataScope aspects)
    {
        if (Find(type, Advised) is null)
        {
            var mark = new TypeReference(Namespace, Advised, type.Module, aspects);
            type.CustomAttributes.Add(new(new MethodReference(".ctor", type.Module.TypeSystem.Void, mark) { HasThis = true }));
        }
    }
}
