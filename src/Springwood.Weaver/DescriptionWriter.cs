namespace Springwood.Weaver;

/// <summary>Writes what a call says of itself: its method, with the aspects, and the object that is called.</summary>
internal sealed class DescriptionWriter(CallStruct call, Outline outline, TypeDefinition advised, Library library)
{
    private const MethodAttributes Initializer = MethodAttributes.Private | MethodAttributes.Static | MethodAttributes.HideBySig
        | MethodAttributes.SpecialName | MethodAttributes.RTSpecialName;

    public void Write()
    {
        WriteInitializer(Members.AddMethod(call.Type, ".cctor", Initializer, library.Basic.Void).Body.GetILProcessor());
        WriteMethod(Members.Implement(call.Type, "get_Method", library.Method).Body.GetILProcessor());
        WriteInstance(Members.Implement(call.Type, "get_Instance", library.Basic.Object).Body.GetILProcessor());
        WriteTargetType(Members.Implement(call.Type, "get_TargetType", library.Type).Body.GetILProcessor());
    }

    private static void EmitArray(ILProcessor code, TypeReference type, int length, Action<int> emitItem)
    {
        code.Emit(OpCodes.Ldc_I4, length);
        code.Emit(OpCodes.Newarr, type);
        for (int i = 0; i < length; i++)
        {
            code.Emit(OpCodes.Dup);
            code.Emit(OpCodes.Ldc_I4, i);
            emitItem(i);
            code.Emit(OpCodes.Stelem_Ref);
        }
    }

    private void WriteInitializer(ILProcessor code)
    {
        for (int i = 0; i < call.Aspects.Length; i++)
        {
            code.Emit(OpCodes.Call, outline.Aspects[i]);
            code.Emit(OpCodes.Stsfld, call.Aspects[i]);
        }

        // Advice knows an explicit implementation by its name without the interface.
        Members.EmitTypeOf(code, advised, library);
        code.Emit(OpCodes.Ldstr, outline.MethodName[(outline.MethodName.LastIndexOf('.') + 1)..]);
        EmitFactory(code, outline.MethodAttributes);
        EmitValue(code, "result", call.Returns.Result, outline.ResultAttributes);
        var parameters = outline.Stub.Parameters;
        EmitArray(code, library.Value, parameters.Count,
            i => EmitValue(code, parameters[i].Name, parameters[i].ParameterType, outline.ParameterAttributes[i]));
        code.Emit(OpCodes.Newobj, library.NewMethod);

        code.Emit(OpCodes.Dup);
        EmitArray(code, library.Aspect, call.Aspects.Length, i => code.Emit(OpCodes.Ldsfld, call.Aspects[i]));
        code.Emit(OpCodes.Callvirt, library.SetAspects);
        code.Emit(OpCodes.Stsfld, call.Info);
        code.Emit(OpCodes.Ret);
    }

    private void EmitValue(ILProcessor code, string name, TypeReference type, MethodDefinition? attributes)
    {
        code.Emit(OpCodes.Ldstr, name);
        Members.EmitTypeOf(code, type, library);
        EmitFactory(code, attributes);
        code.Emit(OpCodes.Newobj, library.NewValue);
    }

    // The null is the target of the delegate, or stands for the delegate where there are no attributes.
    private void EmitFactory(ILProcessor code, MethodDefinition? attributes)
    {
        code.Emit(OpCodes.Ldnull);
        if (attributes is not null)
        {
            code.Emit(OpCodes.Ldftn, attributes);
            code.Emit(OpCodes.Newobj, library.NewAttributeFactory);
        }
    }

    private void WriteMethod(ILProcessor code)
    {
        code.Emit(OpCodes.Ldsfld, call.Info);
        code.Emit(OpCodes.Ret);
    }

    private void WriteInstance(ILProcessor code)
    {
        if (call.Self is null)
        {
            code.Emit(OpCodes.Ldnull);
        }
        else
        {
            Members.EmitOwnField(code, call.Self);
        }

        code.Emit(OpCodes.Ret);
    }

    private void WriteTargetType(ILProcessor code)
    {
        if (call.Self is null || advised.IsSealed)
        {
            Members.EmitTypeOf(code, advised, library);
        }
        else
        {
            Members.EmitOwnField(code, call.Self);
            code.Emit(OpCodes.Callvirt, library.TypeOfObject);
        }

        code.Emit(OpCodes.Ret);
    }
}
