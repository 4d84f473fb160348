namespace Springwood.Weaver;

/// <summary>
/// The struct that is an outlined method's whole wrapper, with its fields. The static ones hold the aspects and the method's
/// description, and the others one call.
/// </summary>
internal sealed class CallStruct
{
    private const FieldAttributes Shared = FieldAttributes.Private | FieldAttributes.Static | FieldAttributes.InitOnly;
    private const TypeAttributes Struct = TypeAttributes.NestedAssembly | TypeAttributes.Sealed | TypeAttributes.SequentialLayout
        | TypeAttributes.BeforeFieldInit;

    public CallStruct(Outline outline, TypeDefinition advised, Library library)
    {
        var stub = outline.Stub;
        Returns = new(stub.ReturnType, library);
        Type = new("", stub.Name, Struct, library.ValueType);
        Type.Interfaces.Add(new(Library.Close(Returns.IsAsync ? library.AsyncCall : library.SyncCall, Returns.Result)));
        Type.Interfaces.Add(new(library.Call));
        stub.DeclaringType.NestedTypes.Add(Type);

        // Stack traces and debuggers look at a method's own type, and not at those around it.
        foreach (var attribute in stub.DeclaringType.CustomAttributes)
        {
            if (attribute.AttributeType.Name is "StackTraceHiddenAttribute" or "DebuggerStepThroughAttribute")
            {
                Type.CustomAttributes.Add(new(attribute.Constructor, attribute.GetBlob()));
            }
        }

        Aspects = new FieldDefinition[outline.Aspects.Length];
        for (int i = 0; i < Aspects.Length; i++)
        {
            Aspects[i] = Members.AddField(Type, "Aspect" + i, Shared, outline.Aspects[i].ReturnType);
        }

        Info = Members.AddField(Type, "Info", Shared, library.Method);
        Self = outline.IsStatic ? null : Members.AddField(Type, "Self", FieldAttributes.Private, advised);
        Arguments = new FieldDefinition[stub.Parameters.Count];
        foreach (var parameter in stub.Parameters)
        {
            Arguments[parameter.Index] =
                Members.AddField(Type, "_" + parameter.Name, FieldAttributes.Private, parameter.ParameterType);
        }

        Inputs = Self is null ? Arguments : [Self, .. Arguments];
        Stage = Aspects.Length == 1 ? null : Members.AddField(Type, "Stage", FieldAttributes.Private, library.Basic.Int32);
        if (Inputs.Length == 0 && Stage is null)
        {
            // As the compiler does for an empty struct.
            Type.PackingSize = 0;
            Type.ClassSize = 1;
        }
    }

    public TypeDefinition Type { get; }

    public Returns Returns { get; }

    public FieldDefinition[] Aspects { get; }

    public FieldDefinition Info { get; }

    /// <summary>The object that is called, unless the method is static.</summary>
    public FieldDefinition? Self { get; }

    public FieldDefinition[] Arguments { get; }

    /// <summary>What the method is called with, in order: the object, if there is one, and the arguments.</summary>
    public FieldDefinition[] Inputs { get; }

    /// <summary>The position of the aspect that has this copy of the call, if there are several.</summary>
    public FieldDefinition? Stage { get; }
}
