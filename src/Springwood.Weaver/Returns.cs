namespace Springwood.Weaver;

/// <summary>Converts between what a method returns and what its advice does: a value, or a <c>ValueTask</c> of one.</summary>
internal sealed class Returns
{
    private readonly Library _library;
    private readonly Kind _kind;

    public Returns(TypeReference type, Library library)
    {
        _library = library;
        _kind = KindOf(type);
        Result = _kind switch
        {
            Kind.Value => type,
            Kind.TaskOfValue or Kind.ValueTaskOfValue => ((GenericInstanceType)type).GenericArguments[0],
            _ => library.NoResult,
        };
        OfAdvice = IsAsync ? Library.Close(library.ValueTaskOf, Result) : Result;
    }

    private enum Kind
    {
        Void,
        Value,
        Task,
        TaskOfValue,
        ValueTask,
        ValueTaskOfValue,
    }

    public bool IsAsync => _kind > Kind.Value;

    /// <summary>The <c>T</c> of the advice.</summary>
    public TypeReference Result { get; }

    public TypeReference OfAdvice { get; }

    /// <summary>Turns what the method has left on the stack into what its advice returns.</summary>
    public void EmitForAdvice(ILProcessor code)
    {
        switch (_kind)
        {
            case Kind.Void:
                code.Emit(OpCodes.Ldloc_S, Members.AddLocal(code, Result));
                break;
            case Kind.Task:
                code.Emit(OpCodes.Call, _library.TaskWithResult);
                break;
            case Kind.TaskOfValue:
                code.Emit(OpCodes.Newobj, Library.Instance(OfAdvice, ".ctor", _library.Basic.Void, _library.TaskOfItsResult));
                break;
            case Kind.ValueTask:
                code.Emit(OpCodes.Call, _library.ValueTaskWithResult);
                break;
        }
    }

    /// <summary>Turns what the advice has left on the stack into what the method returns.</summary>
    public void EmitForCaller(ILProcessor code)
    {
        switch (_kind)
        {
            case Kind.Void:
                code.Emit(OpCodes.Pop);
                break;
            case Kind.Task or Kind.TaskOfValue:
                var task = Members.AddLocal(code, OfAdvice);
                code.Emit(OpCodes.Stloc_S, task);
                code.Emit(OpCodes.Ldloca_S, task);
                code.Emit(OpCodes.Call, Library.Instance(OfAdvice, "AsTask", _library.TaskOfItsResult));
                break;
            case Kind.ValueTask:
                code.Emit(OpCodes.Call, _library.WithoutResult);
                break;
        }
    }

    private static Kind KindOf(TypeReference type) => (type.Namespace, type.Name) switch
    {
        ("System", "Void") => Kind.Void,
        ("System.Threading.Tasks", "Task") => Kind.Task,
        ("System.Threading.Tasks", "Task`1") => Kind.TaskOfValue,
        ("System.Threading.Tasks", "ValueTask") => Kind.ValueTask,
        ("System.Threading.Tasks", "ValueTask`1") => Kind.ValueTaskOfValue,
        _ => Kind.Value,
    };
}
