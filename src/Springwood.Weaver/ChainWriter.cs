namespace Springwood.Weaver;

/// <summary>
/// Writes the way of a call: <c>Run</c> leads to the outermost aspect, and <c>Proceed</c> to the next or to the moved code.
/// </summary>
internal sealed class ChainWriter(CallStruct call, Outline outline)
{
    private const MethodAttributes Entry = MethodAttributes.Assembly | MethodAttributes.Static | MethodAttributes.HideBySig;

    public MethodDefinition WriteRun()
    {
        var run = Members.AddMethod(call.Type, "Run", Entry, outline.Stub.ReturnType);
        run.AggressiveInlining = true;

        // They keep the models of the method from the trimmer.
        foreach (var attribute in outline.Stub.CustomAttributes)
        {
            if (attribute.AttributeType.Name == "DynamicDependencyAttribute")
            {
                run.CustomAttributes.Add(new(attribute.Constructor, attribute.GetBlob()));
            }
        }

        var code = run.Body.GetILProcessor();
        var made = Members.AddLocal(code, call.Type);
        foreach (var field in call.Inputs)
        {
            var parameter = new ParameterDefinition(field.FieldType);
            run.Parameters.Add(parameter);
            code.Emit(OpCodes.Ldloca_S, made);
            code.Emit(OpCodes.Ldarg, parameter);
            code.Emit(OpCodes.Stfld, field);
        }

        if (call.Stage is not null)
        {
            code.Emit(OpCodes.Ldloca_S, made);
            code.Emit(OpCodes.Ldc_I4_0);
            code.Emit(OpCodes.Stfld, call.Stage);
        }

        EmitAdvice(code, 0, made);
        call.Returns.EmitForCaller(code);
        code.Emit(OpCodes.Ret);
        return run;
    }

    public void WriteProceed(MethodDefinition moved)
    {
        var proceed = Members.Implement(call.Type, call.Returns.IsAsync ? "ProceedAsync" : "Proceed", call.Returns.OfAdvice);
        var code = proceed.Body.GetILProcessor();
        if (call.Stage is null)
        {
            proceed.AggressiveInlining = true;
            EmitBody(code, moved);
            return;
        }

        // Each aspect gets a copy of the call, so that the one before it can proceed again.
        var next = Members.AddLocal(code, call.Type);
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldobj, call.Type);
        code.Emit(OpCodes.Stloc_S, next);
        code.Emit(OpCodes.Ldloca_S, next);
        Members.EmitOwnField(code, call.Stage);
        code.Emit(OpCodes.Ldc_I4_1);
        code.Emit(OpCodes.Add);
        code.Emit(OpCodes.Stfld, call.Stage);

        Members.EmitOwnField(code, call.Stage);
        var cases = Members.EmitSwitch(code, call.Aspects.Length - 1);
        EmitBody(code, moved);
        for (int stage = 0; stage < cases.Length; stage++)
        {
            code.Append(cases[stage]);
            EmitAdvice(code, stage + 1, next);
            code.Emit(OpCodes.Ret);
        }
    }

    private void EmitAdvice(ILProcessor code, int aspect, VariableDefinition given)
    {
        code.Emit(OpCodes.Ldsfld, call.Aspects[aspect]);
        code.Emit(OpCodes.Ldloc_S, given);
        code.Emit(OpCodes.Call, Library.Close(outline.Advice[aspect], call.Type, call.Returns.Result));
    }

    private void EmitBody(ILProcessor code, MethodDefinition moved)
    {
        foreach (var field in call.Inputs)
        {
            Members.EmitOwnField(code, field);
        }

        code.Emit(OpCodes.Call, moved);
        call.Returns.EmitForAdvice(code);
        code.Emit(OpCodes.Ret);
    }
}
