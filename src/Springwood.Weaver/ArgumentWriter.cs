namespace Springwood.Weaver;

/// <summary>Writes the methods by which advice reads and changes a call's arguments.</summary>
internal sealed class ArgumentWriter(CallStruct call, Library library)
{
    public void Write()
    {
        var get = DeclareGetter("index", library.Basic.Int32);
        WriteGetter(get.Body.GetILProcessor(), get.GenericParameters[0]);
        WriteByName(DeclareGetter("name", library.Basic.String), get);

        var set = DeclareSetter("index", library.Basic.Int32);
        WriteSetter(set.Body.GetILProcessor(), set.GenericParameters[0]);
        WriteByName(DeclareSetter("name", library.Basic.String), set);
    }

    private MethodDefinition Declare(string name, string key, TypeReference keyType)
    {
        var method = Members.Implement(call.Type, name, library.Basic.Void);
        method.GenericParameters.Add(new("TValue", method));
        method.Parameters.Add(new(key, ParameterAttributes.None, keyType));
        return method;
    }

    private MethodDefinition DeclareGetter(string key, TypeReference keyType)
    {
        var method = Declare("GetArgument", key, keyType);
        method.ReturnType = method.GenericParameters[0];
        return method;
    }

    private MethodDefinition DeclareSetter(string key, TypeReference keyType)
    {
        var method = Declare("SetArgument", key, keyType);
        method.Parameters.Add(new("value", ParameterAttributes.None, method.GenericParameters[0]));
        return method;
    }

    private void WriteGetter(ILProcessor code, GenericParameter asked)
    {
        var cases = EmitSwitchOnIndex(code);
        for (int i = 0; i < cases.Length; i++)
        {
            code.Append(cases[i]);
            Members.EmitOwnField(code, call.Arguments[i]);
            EmitConversion(code, call.Arguments[i].FieldType, asked);
            code.Emit(OpCodes.Ret);
        }
    }

    private void WriteSetter(ILProcessor code, GenericParameter given)
    {
        var cases = EmitSwitchOnIndex(code);
        for (int i = 0; i < cases.Length; i++)
        {
            code.Append(cases[i]);
            code.Emit(OpCodes.Ldarg_0);
            code.Emit(OpCodes.Ldarg_2);
            EmitConversion(code, given, call.Arguments[i].FieldType);
            code.Emit(OpCodes.Stfld, call.Arguments[i]);
            code.Emit(OpCodes.Ret);
        }
    }

    private void WriteByName(MethodDefinition method, MethodDefinition byIndex)
    {
        var code = method.Body.GetILProcessor();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldsfld, call.Info);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Callvirt, library.IndexOf);
        if (method.Parameters.Count > 1)
        {
            code.Emit(OpCodes.Ldarg_2);
        }

        code.Emit(OpCodes.Call, new GenericInstanceMethod(byIndex) { GenericArguments = { method.GenericParameters[0] } });
        code.Emit(OpCodes.Ret);
    }

    private Instruction[] EmitSwitchOnIndex(ILProcessor code)
    {
        Instruction[] cases = [];
        if (call.Arguments.Length > 0)
        {
            code.Emit(OpCodes.Ldarg_1);
            cases = Members.EmitSwitch(code, call.Arguments.Length);
        }

        code.Emit(OpCodes.Ldsfld, call.Info);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, library.NoArgument);
        code.Emit(OpCodes.Throw);
        return cases;
    }

    private void EmitConversion(ILProcessor code, TypeReference from, TypeReference to)
    {
        code.Emit(OpCodes.Ldsfld, call.Info);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, Library.Close(library.Read, from, to));
    }
}
