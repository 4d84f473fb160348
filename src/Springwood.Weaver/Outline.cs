namespace Springwood.Weaver;

/// <summary>A wrapper that the generator leaves to this step: a stub with the advised method's signature, and its mark.</summary>
internal sealed class Outline
{
    // Positions among the arguments of the mark.
    private const int AspectsAt = 3;
    private const int AdviceAt = 4;
    private const int AttributesAt = 5;

    private Outline(MethodDefinition stub, CustomAttribute mark, Dictionary<string, MethodDefinition> shared)
    {
        Stub = stub;
        Mark = mark;
        TypeName = (string)mark.ConstructorArguments[0].Value;
        MethodName = (string)mark.ConstructorArguments[1].Value;
        IsStatic = (bool)mark.ConstructorArguments[2].Value;
        Aspects = Array.ConvertAll(Names(AspectsAt), name => shared[name]);
        Advice = Array.ConvertAll(Names(AdviceAt), name => shared[name]);
        var attributes = Array.ConvertAll(Names(AttributesAt), shared.GetValueOrDefault);
        MethodAttributes = attributes[0];
        ResultAttributes = attributes[1];
        ParameterAttributes = attributes[2..];

        string[] Names(int argument) => ((string)mark.ConstructorArguments[argument].Value).Split(',');
    }

    public MethodDefinition Stub { get; }

    public CustomAttribute Mark { get; }

    public string TypeName { get; }

    public string MethodName { get; }

    public bool IsStatic { get; }

    /// <summary>What makes each aspect, outermost first.</summary>
    public MethodDefinition[] Aspects { get; }

    /// <summary>What runs each aspect on a call. It is generic in the call and its result.</summary>
    public MethodDefinition[] Advice { get; }

    /// <summary>What makes the attributes of the method, or null if it has none. So too for its result and parameters.</summary>
    public MethodDefinition? MethodAttributes { get; }

    public MethodDefinition? ResultAttributes { get; }

    public MethodDefinition?[] ParameterAttributes { get; }

    public static List<Outline> In(TypeDefinition holder)
    {
        var shared = new Dictionary<string, MethodDefinition>();
        foreach (var method in holder.Methods)
        {
            shared[method.Name] = method;
        }

        var outlines = new List<Outline>();
        foreach (var method in holder.Methods)
        {
            if (method.IsAbstract && Marks.Find(method, "OutlineAttribute") is { } mark)
            {
                outlines.Add(new(method, mark, shared));
            }
        }

        return outlines;
    }
}
