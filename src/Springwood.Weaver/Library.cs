namespace Springwood.Weaver;

/// <summary>What a wrapper uses of Springwood.Aspects and of .NET, spelled out so that neither has to be read.</summary>
internal sealed class Library
{
    private const string Tasks = "System.Threading.Tasks";

    private readonly ModuleDefinition _module;
    private readonly IMetadataScope _system;
    private readonly IMetadataScope _aspects;

    public Library(ModuleDefinition module, IMetadataScope system, IMetadataScope aspects)
    {
        _module = module;
        _system = system;
        _aspects = aspects;
        Basic = module.TypeSystem;

        ValueType = Class("System", "ValueType");
        Type = Class("System", "Type");
        TypeFromHandle = Static(Type, "GetTypeFromHandle", Type, Struct("System", "RuntimeTypeHandle"));
        TypeOfObject = Instance(Basic.Object, "GetType", Type);

        var factory = Close(Generic(Class("System", "Func`1")), new ArrayType(Class("System", "Attribute")));
        NewAttributeFactory = Instance(factory, ".ctor", Basic.Void, Basic.Object, Basic.IntPtr);

        Aspect = Class("Springwood", "AspectAttribute");
        NoResult = Struct("Springwood", "NoResult");
        Call = Class("Springwood", "ICall");
        SyncCall = Generic(Class("Springwood", "ICall`1"));
        AsyncCall = Generic(Class("Springwood", "IAsyncCall`1"));

        Value = Class("Springwood", "AdvisedValue");
        NewValue = Instance(Value, ".ctor", Basic.Void, Basic.String, Type, factory);
        Method = Class("Springwood", "AdvisedMethod");
        NewMethod = Instance(Method, ".ctor", Basic.Void, Type, Basic.String, factory, Value, new ArrayType(Value));
        var init = new RequiredModifierType(Class("System.Runtime.CompilerServices", "IsExternalInit"), Basic.Void);
        SetAspects = Instance(Method, "set_Aspects", init, new ArrayType(Aspect));
        IndexOf = Instance(Method, "IndexOf", Basic.Int32, Basic.String);

        var weaving = Class(Marks.Namespace, "Weaving");
        NoArgument = Static(weaving, "NoArgument", Class("System", "Exception"), Method, Basic.Int32);
        Read = Static(weaving, "Read", Basic.Void, Method, Basic.Int32);
        Read.GenericParameters.Add(new("TFrom", Read));
        Read.GenericParameters.Add(new("TTo", Read));
        Read.Parameters.Insert(0, new(Read.GenericParameters[0]));
        Read.ReturnType = Read.GenericParameters[1];

        ValueTaskOf = Generic(Struct(Tasks, "ValueTask`1"));
        TaskOfItsResult = Close(Generic(Class(Tasks, "Task`1")), ValueTaskOf.GenericParameters[0]);
        var ended = Close(ValueTaskOf, NoResult);
        TaskWithResult = Static(weaving, "WithResult", ended, Class(Tasks, "Task"));
        ValueTaskWithResult = Static(weaving, "WithResult", ended, Struct(Tasks, "ValueTask"));
        WithoutResult = Static(weaving, "WithoutResult", Struct(Tasks, "ValueTask"), ended);
    }

    public TypeSystem Basic { get; }

    public TypeReference ValueType { get; }

    public TypeReference Type { get; }

    public MethodReference TypeFromHandle { get; }

    public MethodReference TypeOfObject { get; }

    /// <summary>The constructor of <c>Func&lt;Attribute[]&gt;</c>.</summary>
    public MethodReference NewAttributeFactory { get; }

    public TypeReference Aspect { get; }

    public TypeReference NoResult { get; }

    public TypeReference Call { get; }

    public TypeReference SyncCall { get; }

    public TypeReference AsyncCall { get; }

    public TypeReference Value { get; }

    public MethodReference NewValue { get; }

    public TypeReference Method { get; }

    public MethodReference NewMethod { get; }

    public MethodReference SetAspects { get; }

    public MethodReference IndexOf { get; }

    public MethodReference NoArgument { get; }

    public MethodReference Read { get; }

    public TypeReference ValueTaskOf { get; }

    /// <summary><c>Task&lt;TResult&gt;</c>, as the members of <c>ValueTask&lt;TResult&gt;</c> name it.</summary>
    public TypeReference TaskOfItsResult { get; }

    public MethodReference TaskWithResult { get; }

    public MethodReference ValueTaskWithResult { get; }

    public MethodReference WithoutResult { get; }

    public static GenericInstanceType Close(TypeReference open, TypeReference argument) =>
        new(open) { GenericArguments = { argument } };

    public static GenericInstanceMethod Close(MethodReference open, TypeReference first, TypeReference second) =>
        new(open) { GenericArguments = { first, second } };

    public static MethodReference Instance(
        TypeReference owner, string name, TypeReference result, params TypeReference[] parameters)
    {
        var method = Static(owner, name, result, parameters);
        method.HasThis = true;
        return method;
    }

    private static MethodReference Static(
        TypeReference owner, string name, TypeReference result, params TypeReference[] parameters)
    {
        var method = new MethodReference(name, result, owner);
        foreach (var parameter in parameters)
        {
            method.Parameters.Add(new(parameter));
        }

        return method;
    }

    private static TypeReference Generic(TypeReference type)
    {
        type.GenericParameters.Add(new("T", type));
        return type;
    }

    private TypeReference Class(string @namespace, string name) => new(@namespace, name, _module, ScopeOf(@namespace));

    private TypeReference Struct(string @namespace, string name) => new(@namespace, name, _module, ScopeOf(@namespace), true);

    private IMetadataScope ScopeOf(string @namespace) =>
        @namespace.StartsWith("System", StringComparison.Ordinal) ? _system : _aspects;
}
