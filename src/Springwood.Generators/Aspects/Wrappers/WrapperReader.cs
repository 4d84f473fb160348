using System.Text.RegularExpressions;
using Springwood.Generators.Emit;
using Springwood.Generators.Shapes;

namespace Springwood.Generators.Aspects;

/// <summary>Makes the model of a wrapper, or of its outline, from a method and its aspects.</summary>
internal sealed class WrapperReader(Compilation compilation, Family family, IReadOnlyList<AspectUse> aspects, Placement place)
{
    private const string NoResult = "global::Springwood.NoResult";

    private readonly IMethodSymbol _method = family.Method;

    // An argument of type dynamic would make the wrapper's own calls dynamic, and typeof refuses it.
    public static string NameOf(ITypeSymbol type)
    {
        string name = type.GlobalName();
        return name.Contains("dynamic") ? Regex.Replace(name, @"(?<![\w.:@])dynamic(?![\w.:])", "object") : name;
    }

    public static string ClassFor(Family family) => HintName.ClassFor(
        $"{family.Method.ContainingType.Name}_{family.Name}",
        family.Method.GetDocumentationCommentId() ?? family.Method.ToDisplayString());

    public static WrapperParameter ParameterOf(IParameterSymbol parameter) => new(
        parameter.Name,
        NameOf(parameter.Type),
        parameter.RefKind switch
        {
            RefKind.None => "",
            RefKind.Ref => "ref ",
            RefKind.Out => "out ",
            RefKind.In => "in ",
            _ => "ref readonly ",
        },
        Obstacles.IsOpaque(parameter.Type));

    public static bool IsObsolete(IMethodSymbol method) =>
        method.ContainingType.AndContainingTypes().Concat<ISymbol?>([method, method.AssociatedSymbol])
            .Any(symbol => symbol?.Attribute("System", "ObsoleteAttribute") is not null);

    /// <summary>The outline of a method whose wrapper the build step will write.</summary>
    public Outline ReadOutline()
    {
        var isAsync = Returns.KindOf(_method) > ReturnKind.Value;
        return new()
        {
            Name = ClassFor(family),
            Type = MetadataName(_method.ContainingType),
            Method = _method.MetadataName,
            IsStatic = _method.IsStatic,
            IsAsync = isAsync,
            ReturnType = _method.ReturnsVoid ? "void" : NameOf(_method.ReturnType),
            Parameters = string.Join(", ", _method.Parameters.Select(p => $"{NameOf(p.Type)} {SourceWriter.Identifier(p.Name)}")),
            Aspects = new(aspects.Select((use, i) => AspectOf(use, i, isAsync))),
            Attributes = new(
            [
                Copies(family.Attributes),
                Copies(family.ResultAttributes),
                .. _method.Parameters.Select(p => Copies(family.AttributesOfParameter(p.Ordinal))),
            ]),
            Kept = new(Kept()),
        };
    }

    /// <summary>The wrapper of a method that the build step will rewrite.</summary>
    public Wrapper Read()
    {
        var type = _method.ContainingType;
        var kind = Returns.KindOf(_method);
        var (result, resultType) = Returns.ResultOf(_method) is { } value
            ? (NameOf(value), UnseenTypes.TypeOf(value))
            : (NoResult, $"typeof({NoResult})");
        return new()
        {
            Name = ClassFor(family),
            Host = place.Host is null ? null : PartialType.Of(place.Host),
            Wraps = $"{SourceWriter.Literal(MetadataName(type))}, {SourceWriter.Literal(_method.MetadataName)}, "
                + $"isStatic: {(_method.IsStatic ? "true" : "false")}, arity: {_method.Arity}"
                + (_method is { IsPartialDefinition: true, PartialImplementationPart: null } ? ", MayBeAbsent = true" : ""),
            Generics = TypeParameters.Of(place.Lifted(_method)),
            Self = _method.IsStatic ? null : type.GlobalName(),
            SelfIsStruct = !_method.IsStatic && type.IsValueType,
            IsObsolete = IsObsolete(_method),
            Instance = _method.IsStatic ? "null" : "Self",
            TargetType = _method.IsStatic || type.IsSealed ? $"typeof({type.GlobalName()})" : "((object)Self).GetType()",
            Description = new(
            [
                $"typeof({type.GlobalName()})",
                SourceWriter.Literal(family.Name),
                Attributes(family.Attributes),
                $"new(\"result\", {resultType}, {Attributes(family.ResultAttributes)})",
                .. _method.Parameters.Select(Describe),
            ]),
            Kind = kind,
            ReturnType = _method.ReturnsVoid ? "void" : NameOf(_method.ReturnType),
            Result = result,
            Item = kind < ReturnKind.Enumerable ? null : Returns.ItemOf(_method) is { } item ? NameOf(item) : "object",
            Parameters = new(_method.Parameters.Select(ParameterOf)),
            Aspects = new(aspects.Select((use, i) => AspectOf(use, i, kind > ReturnKind.Value))),
            Kept = new(Kept()),
            Imports = new(UnseenTypes.ImportsFor(_method)),
        };
    }

    private static string MetadataName(INamedTypeSymbol type) =>
        (type.ContainingNamespace.IsGlobalNamespace ? "" : type.ContainingNamespace.ToDisplayString().Replace("@", "") + ".")
        + string.Join("/", type.AndContainingTypes().Reverse().Select(each => each.MetadataName));

    private static WrapperAspect AspectOf(AspectUse use, int index, bool isAsync)
    {
        var shape = new AspectShape(use.Class);
        var style = shape.HasHooks ? AdviceStyle.Hooks
            : (isAsync ? shape.InvokeAsync : shape.Invoke)!.IsStatic ? AdviceStyle.StaticAround
            : AdviceStyle.Around;
        var type = use.Class.GlobalName();
        return use.IsGiven
            ? new(type, use.Expression, null, style)
            : new(type, $"Aspect{index}", $"{WrapperEmitter.Weaving}.Ordered<{type}>({use.Expression}, {use.Order})", style);
    }

    private string Describe(IParameterSymbol parameter) =>
        $"new global::Springwood.AdvisedValue({SourceWriter.Literal(parameter.Name)}, {UnseenTypes.TypeOf(parameter.Type)}, "
        + $"{Attributes(family.AttributesOfParameter(parameter.Ordinal))})"
        + (Obstacles.IsOpaque(parameter.Type) ? " { IsOpaque = true }"
            : parameter.RefKind == RefKind.Out ? " { IsOut = true }" : "");

    private string Attributes(IEnumerable<AttributeData> attributes) =>
        Copies(attributes) is { Length: > 0 } copies ? $"static () => {copies}" : "null";

    private string Copies(IEnumerable<AttributeData> attributes)
    {
        string[] made = [.. attributes.Where(IsWorthMaking).Select(attribute => AttributeText.New(attribute))];
        return made.Length == 0 ? "" : $"[{string.Join(", ", made)}]";
    }

    private bool IsWorthMaking(AttributeData attribute) =>
        attribute is { AttributeClass: { TypeKind: TypeKind.Class } type, AttributeConstructor: { } constructor }
        && type.ContainingNamespace.ToDisplayString()
            is not ("System.Runtime.CompilerServices" or "System.Diagnostics.CodeAnalysis")
        && !type.IsObsoleteAsError() && !constructor.IsObsoleteAsError()
        && AttributeText.SymbolsOf(attribute).All(place.Sees);

    private IEnumerable<string> Kept() => aspects.Any(use => use.Class.Is("Springwood", "ValidatedAttribute")) ? Models() : [];

    private IEnumerable<string> Models() => _method.Parameters.Select(p => p.Type).Append(_method.ReturnType)
        .SelectMany(type => ShapeFinder.From(type, compilation, default)).Select(shape => shape.Type).Distinct();
}
