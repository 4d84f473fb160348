namespace Springwood.Weaver;

/// <summary>
/// Joins each advised method to its wrapper: method → <c>Run</c> → advice → moved code. The compiler has made some wrappers,
/// and this writes the others from their outlines. The two kinds must behave alike.
/// </summary>
internal sealed class Wrappers(ModuleDefinition module)
{
    private Library? _library;

    public void Weave()
    {
        foreach (var type in module.GetTypes().ToList())
        {
            if (Marks.Find(type, "WrapsAttribute") is { } mark)
            {
                Join(type, mark);
            }
            else if (type.Namespace == Unwoven.Namespace)
            {
                foreach (var outline in Outline.In(type))
                {
                    Write(outline);
                }
            }
        }
    }

    private void Join(TypeDefinition wrapper, CustomAttribute mark)
    {
        if (Targets.Find(module, wrapper, mark) is not { } method)
        {
            return;
        }

        var weaver = new MethodWeaver(method);
        weaver.ForwardTo(wrapper.Methods.Single(m => m.Name == "Run"));
        weaver.CallMovedFrom(wrapper.Methods.Single(m => m.Name == "Body"));
        Marks.AddAdvised(method.DeclaringType, mark.AttributeType.Scope);
    }

    private void Write(Outline outline)
    {
        var holder = outline.Stub.DeclaringType;
        var aspects = outline.Mark.AttributeType.Scope;
        _library ??= new(module, holder.BaseType.Scope, aspects);

        var method = Targets.Find(module, outline);
        var weaver = new MethodWeaver(method);
        var call = new CallStruct(outline, method.DeclaringType, _library);
        var chain = new ChainWriter(call, outline);
        weaver.ForwardTo(chain.WriteRun());
        chain.WriteProceed(weaver.Moved);
        new DescriptionWriter(call, outline, method.DeclaringType, _library).Write();
        new ArgumentWriter(call, _library).Write();
        holder.Methods.Remove(outline.Stub);
        Marks.AddAdvised(method.DeclaringType, aspects);
    }
}
