using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>Makes the model of a decorator from an interface and the classes of its aspects.</summary>
internal sealed class DecoratorReader(Compilation compilation, INamedTypeSymbol face, IReadOnlyList<INamedTypeSymbol> given)
{
    private readonly string _name =
        HintName.ClassFor($"{face.Name}Decorator", face.GlobalName() + string.Concat(given.Select(a => a.GlobalName())));
    private readonly List<Wrapper> _wrappers = [];
    private string? _obstacle;

    /// <summary>The decorator, or the reason why there can be none.</summary>
    public static (Decorator? Decorator, Problem? Problem) Read(
        Compilation compilation, ITypeSymbol type, IReadOnlyList<ITypeSymbol?> aspects, Location? place)
    {
        var obstacle = type.TypeKind != TypeKind.Interface ? "it is no interface. Name the interface that callers use."
            : !compilation.CanName(type)
                ? "generated code cannot name it. It must be internal or public, with no open type parameter."
            : aspects.Any(aspect =>
                aspect is not { IsAbstract: false } || !AspectShape.IsAspect(aspect) || !compilation.CanName(aspect))
                ? "the class of an aspect is unknown or hidden. Give each as an argument of its own, of a class that is internal "
                    + "or public."
            : null;
        var reader = obstacle is null
            ? new DecoratorReader(compilation, (INamedTypeSymbol)type, [.. aspects.Cast<INamedTypeSymbol>()])
            : null;
        var decorator = reader?.Read();
        return (obstacle ?? reader!._obstacle) is { } reason
            ? (null, Problem.At(place, AspectRules.NoDecorator, AspectRules.Display(type), reason))
            : (decorator, null);
    }

    private Decorator Read()
    {
        string[] members =
        [
            .. face.AllInterfaces.Prepend(face).SelectMany(each => each.GetMembers())
                .Where(member => member.IsAbstract
                    || (member is { IsVirtual: true, IsStatic: false, DeclaredAccessibility: Accessibility.Public }))
                .Select(Implement).OfType<string>(),
        ];
        return new(_name, face.GlobalName(), new(given.Select(aspect => aspect.GlobalName())), new(members), new(_wrappers));
    }

    private string? Implement(ISymbol member)
    {
        var owner = member.ContainingType.GlobalName();
        var name = SourceWriter.Identifier(member.Name);
        if (member.IsStatic || member is IPropertySymbol { SetMethod.IsInitOnly: true })
        {
            _obstacle ??= $"'{member.Name}' is static or init-only, and so cannot be passed on to an object.";
            return null;
        }

        switch (member)
        {
            case IMethodSymbol { MethodKind: MethodKind.Ordinary } method:
                var generics = TypeParameters.Of(method.TypeParameters).Arguments;
                var call = Advise(
                    method, inner => $"{RefOf(method)}(({owner}){inner}).{name}{generics}({Pass(method.Parameters)})");
                return $"{TypeOf(method)} {owner}.{name}{generics}({Declare(method.Parameters)}) => {call};";
            case IPropertySymbol property:
                var access = property.IsIndexer ? $"[{Pass(property.Parameters)}]" : $".{name}";
                var getter = property.GetMethod is { } get
                    ? $"get => {Advise(get, inner => $"{RefOf(get)}(({owner}){inner}){access}")}; "
                    : "";
                var setter = property.SetMethod is { } set
                    ? $"set => {Advise(set, inner => $"(({owner}){inner}){access} = value")}; "
                    : "";
                var type = property.GetMethod is null ? WrapperReader.NameOf(property.Type) : TypeOf(property.GetMethod);
                return $"{type} {owner}.{(property.IsIndexer ? $"this[{Declare(property.Parameters)}]" : name)} {{ "
                    + $"{getter}{setter}}}";
            case IEventSymbol signal:
                var target = $"(({owner})this.Inner).{name}";
                return $"event {signal.Type.GlobalName()} {owner}.{name} {{ add => {target} += value; remove => {target} -= "
                    + "value; }";
            default:
                return null;
        }
    }

    /// <summary>The expression that a member runs: its wrapper if it has aspects, else the plain call.</summary>
    private string Advise(IMethodSymbol method, Func<string, string> forward)
    {
        var family = new Family(method, face, null);
        var takesGiven = family.IsOrdinary() && method.Attribute("Springwood", "NoAdviceAttribute") is null;
        var declared = AspectStack.Of(family, [], compilation);
        List<AspectUse> aspects =
        [
            .. declared.Where(use => use.Label == "[Mdc]"),
            .. (takesGiven ? given : []).Select((type, i) => new AspectUse(type, $"Given{i}", 0, []) { IsGiven = true }),
            .. declared.Where(use => use.Label != "[Mdc]"),
        ];
        if (aspects.Count == 0)
        {
            return forward("this.Inner");
        }

        if (Obstacles.Of(method, aspects) is { } reason)
        {
            _obstacle ??= $"'{AspectRules.Display(method)}' cannot be advised: {reason}";
            return "";
        }

        var wrapper = new WrapperReader(compilation, family, aspects, new Placement(compilation, null)).Read() with
        {
            Name = $"{family.Name}_{_wrappers.Count}",
            Wraps = null,
            Forward = forward("@this.Inner"),
            Generics = TypeParameters.Of(method.TypeParameters),
            Self = _name,
            Instance = "Self.Inner",
            TargetType = "((object)Self.Inner).GetType()",
        };
        _wrappers.Add(wrapper);
        return $"{wrapper.Name}{wrapper.Generics.Arguments}.Run(this{(method.Parameters.IsEmpty ? "" : ", ")}{Pass(method.Parameters)})";
    }

    private static string RefOf(IMethodSymbol method) => method.RefKind == RefKind.None ? "" : "ref ";

    private static string TypeOf(IMethodSymbol method) => method.ReturnsVoid ? "void"
        : RefOf(method) + (method.ReturnsByRefReadonly ? "readonly " : "") + WrapperReader.NameOf(method.ReturnType);

    private static string Declare(IEnumerable<IParameterSymbol> parameters) => string.Join(", ", parameters.Select(p =>
        (p.ScopedKind != ScopedKind.None && p.RefKind != RefKind.Out ? "scoped " : "")
            + WrapperReader.ParameterOf(p).Declaration));

    private static string Pass(IEnumerable<IParameterSymbol> parameters) =>
        string.Join(", ", parameters.Select(WrapperReader.ParameterOf).Select(p => p.Pass(p.Identifier)));
}
