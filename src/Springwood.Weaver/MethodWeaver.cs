namespace Springwood.Weaver;

/// <summary>
/// Moves a method's code into a new method beside it, and has the method call its wrapper instead. Callers bind by token, so the
/// method itself stays where it is.
/// </summary>
internal sealed class MethodWeaver(MethodDefinition method)
{
    // With runtime async, the code of a method so marked returns a bare result, and the runtime makes the task.
    private const MethodImplAttributes RuntimeAsync = (MethodImplAttributes)0x2000;

    private static readonly string[] KeptAttributes =
        ["DynamicallyAccessedMembersAttribute", "UnconditionalSuppressMessageAttribute", "ExcludeFromCodeCoverageAttribute",
            "StackTraceHiddenAttribute",
            "DebuggerStepThroughAttribute", "DebuggerHiddenAttribute", "DebuggerNonUserCodeAttribute",
            "CompilerGeneratedAttribute"];

    public MethodDefinition Moved { get; } = Declare(method);

    /// <summary>Gives a method an empty body with no symbols.</summary>
    public static ILProcessor Replace(MethodDefinition target)
    {
        // The old body is read first, or its symbols would be read later, against the new one.
        _ = target.Body;
        target.DebugInformation.SequencePoints.Clear();
        target.DebugInformation.Scope = null;
        target.DebugInformation.CustomDebugInformations.Clear();
        target.CustomDebugInformations.Clear();
        target.Body = new MethodBody(target);
        return target.Body.GetILProcessor();
    }

    public void ForwardTo(MethodDefinition run)
    {
        MoveCode(Moved);
        var first = Moved.DebugInformation.SequencePoints.FirstOrDefault(point => !point.IsHidden) ?? PointStateMachineAt(Moved);

        IEnumerable<GenericParameter> own = [.. method.DeclaringType.GenericParameters, .. method.GenericParameters];
        Forward(method, Instantiate(run, own));
        if (first is not null)
        {
            method.DebugInformation.Scope = new(method.Body.Instructions[0], null)
            {
                Import = Moved.DebugInformation.Scope?.Import,
            };
            method.DebugInformation.SequencePoints.Add(new(method.Body.Instructions[0], first.Document)
            {
                StartLine = first.StartLine,
                StartColumn = first.StartColumn,
                EndLine = first.EndLine,
                EndColumn = first.EndColumn,
            });
        }
    }

    public void CallMovedFrom(MethodDefinition body) => Forward(body, Instantiate(Moved, body.DeclaringType.GenericParameters));

    private static void Forward(MethodDefinition from, MethodReference to)
    {
        var code = Replace(from);
        from.ImplAttributes &= ~RuntimeAsync;
        if (from.HasThis)
        {
            code.Emit(OpCodes.Ldarg_0);
        }

        foreach (var parameter in from.Parameters)
        {
            code.Emit(OpCodes.Ldarg, parameter);
        }

        code.Emit(OpCodes.Call, to);
        code.Emit(OpCodes.Ret);
    }

    /// <summary>A reference to a method, each of whose type parameters is filled with the caller's of the same name.</summary>
    private static MethodReference Instantiate(MethodDefinition target, IEnumerable<GenericParameter> available)
    {
        MethodReference reference = target;
        if (target.DeclaringType.HasGenericParameters)
        {
            var type = new GenericInstanceType(target.DeclaringType);
            Fill(type, target.DeclaringType);
            reference = new MethodReference(target.Name, target.ReturnType, type) { HasThis = target.HasThis };
            target.Parameters.ToList().ForEach(parameter => reference.Parameters.Add(new(parameter.ParameterType)));
            target.GenericParameters.ToList()
                .ForEach(parameter => reference.GenericParameters.Add(new(parameter.Name, reference)));
        }

        if (!target.HasGenericParameters)
        {
            return reference;
        }

        var instance = new GenericInstanceMethod(reference);
        Fill(instance, target);
        return instance;

        void Fill(IGenericInstance filled, IGenericParameterProvider open) =>
            open.GenericParameters.ToList()
                .ForEach(wanted => filled.GenericArguments.Add(available.Single(p => p.Name == wanted.Name)));
    }

    private static void CopyAttributes(ICustomAttributeProvider from, ICustomAttributeProvider to) => from.CustomAttributes
        .Where(attribute => KeptAttributes.Contains(attribute.AttributeType.Name)).ToList()
        .ForEach(attribute => to.CustomAttributes.Add(new(attribute.Constructor, attribute.GetBlob())));

    // Signatures name type parameters by position, so the method's own serve the new one unchanged.
    private static MethodDefinition Declare(MethodDefinition method)
    {
        var access = MethodAttributes.Assembly | MethodAttributes.HideBySig | (method.Attributes & MethodAttributes.Static);
        var moved = new MethodDefinition(
            $"<{method.Name}>Body", access, method.ReturnType is RequiredModifierType init ? init.ElementType : method.ReturnType)
        {
            ImplAttributes = method.ImplAttributes & ~MethodImplAttributes.Synchronized,
        };
        CopyAttributes(method, moved);
        foreach (var parameter in method.GenericParameters)
        {
            var copy = new GenericParameter(parameter.Name, moved) { Attributes = parameter.Attributes };
            parameter.Constraints.ToList().ForEach(constraint => copy.Constraints.Add(new(constraint.ConstraintType)));
            CopyAttributes(parameter, copy);
            moved.GenericParameters.Add(copy);
        }

        foreach (var parameter in method.Parameters)
        {
            moved.Parameters.Add(
                new(
                    parameter.Name,
                    parameter.Attributes & (ParameterAttributes.In | ParameterAttributes.Out),
                    parameter.ParameterType));
        }

        method.DeclaringType.Methods.Add(moved);
        return moved;
    }

    private void MoveCode(MethodDefinition moved)
    {
        var from = method.Body;
        var to = moved.Body;
        to.InitLocals = from.InitLocals;
        to.MaxStackSize = from.MaxStackSize;
        from.Variables.ToList().ForEach(to.Variables.Add);
        from.ExceptionHandlers.ToList().ForEach(to.ExceptionHandlers.Add);
        foreach (var instruction in from.Instructions.ToList())
        {
            if (instruction.Operand is ParameterDefinition parameter)
            {
                instruction.Operand = parameter == from.ThisParameter ? to.ThisParameter : moved.Parameters[parameter.Index];
            }

            to.Instructions.Add(instruction);
        }

        method.DebugInformation.SequencePoints.ToList().ForEach(moved.DebugInformation.SequencePoints.Add);
        method.CustomDebugInformations.ToList().ForEach(moved.CustomDebugInformations.Add);
        moved.DebugInformation.Scope = method.DebugInformation.Scope;
    }

    /// <summary>
    /// The moved code now starts the state machine, if there is one, and this returns where that begins in the source. The
    /// attribute that names the machine stays on the method, so that its frames keep the method's name.
    /// </summary>
    private SequencePoint? PointStateMachineAt(MethodDefinition moved)
    {
        var machine = method.CustomAttributes.FirstOrDefault(
            a => a.AttributeType.Name.EndsWith("StateMachineAttribute", StringComparison.Ordinal));
        if ((machine?.ConstructorArguments[0].Value as TypeReference)?.Resolve().Methods.FirstOrDefault(m => m.Name == "MoveNext")
            is not { } step)
        {
            return null;
        }

        _ = step.Body;
        step.DebugInformation.StateMachineKickOffMethod = step.DebugInformation.StateMachineKickOffMethod is null ? null : moved;
        return step.DebugInformation.SequencePoints.FirstOrDefault(point => !point.IsHidden);
    }
}
