namespace Springwood.Weaver;

/// <summary>Declares the members of a wrapper, and writes the instructions that several of them need.</summary>
internal static class Members
{
    private const MethodAttributes Implementing = MethodAttributes.Public | MethodAttributes.HideBySig | MethodAttributes.Final
        | MethodAttributes.Virtual | MethodAttributes.NewSlot;

    public static FieldDefinition AddField(TypeDefinition owner, string name, FieldAttributes attributes, TypeReference type)
    {
        var field = new FieldDefinition(name, attributes, type);
        owner.Fields.Add(field);
        return field;
    }

    public static MethodDefinition AddMethod(TypeDefinition owner, string name, MethodAttributes attributes, TypeReference result)
    {
        var method = new MethodDefinition(name, attributes, result);
        owner.Methods.Add(method);
        return method;
    }

    /// <summary>Adds a method that implements the one of an interface with the same name and signature.</summary>
    public static MethodDefinition Implement(TypeDefinition owner, string name, TypeReference result) =>
        AddMethod(owner, name, Implementing, result);

    /// <summary>
    /// Adds a variable. Each of its fields must be set before it is read: when the JIT inlines the method into one that does not
    /// clear its own variables, it can leave a struct's numbers as it finds them on the stack.
    /// </summary>
    public static VariableDefinition AddLocal(ILProcessor code, TypeReference type)
    {
        var local = new VariableDefinition(type);
        code.Body.InitLocals = true;
        code.Body.Variables.Add(local);
        return local;
    }

    public static void EmitOwnField(ILProcessor code, FieldDefinition field)
    {
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldfld, field);
    }

    public static void EmitTypeOf(ILProcessor code, TypeReference type, Library library)
    {
        code.Emit(OpCodes.Ldtoken, type);
        code.Emit(OpCodes.Call, library.TypeFromHandle);
    }

    /// <summary>Jumps by the number on the stack. The caller appends each case's first instruction, after the default.</summary>
    public static Instruction[] EmitSwitch(ILProcessor code, int count)
    {
        var cases = new Instruction[count];
        for (int i = 0; i < count; i++)
        {
            cases[i] = code.Create(OpCodes.Nop);
        }

        code.Emit(OpCodes.Switch, cases);
        return cases;
    }
}
