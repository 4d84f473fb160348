using System.Runtime.CompilerServices;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>Finds the advised methods of a type.</summary>
internal sealed class AdvisedTypeReader(Compilation compilation, INamedTypeSymbol type)
{
    private static readonly ConditionalWeakTable<Compilation, Pointcut[]> KnownPointcuts = new();

    private readonly Pointcut[] _pointcuts = KnownPointcuts.GetValue(compilation, static c => Pointcut.In(c.Assembly));
    private readonly ILookup<ISymbol?, IMethodSymbol> _implementations = Family.ImplementationsIn(type);
    private readonly List<Outline> _outlines = [];
    private readonly List<Wrapper> _wrappers = [];
    private readonly List<Decorator> _decorators = [];
    private readonly List<Problem> _problems = [];
    private readonly SortedSet<int> _matched = [];
    private ulong _hash;

    public static string Labels(IEnumerable<AspectUse> aspects) => string.Join(", ", aspects.Select(use => use.Label).Distinct());

    public AdvisedType? Read(CancellationToken cancellation)
    {
        foreach (var method in type.GetMembers().OfType<IMethodSymbol>().Where(IsWrittenWithBody))
        {
            cancellation.ThrowIfCancellationRequested();
            Read(new Family(method, type, _implementations));
        }

        CheckInheritedImplementations();
        if (_outlines.Count + _wrappers.Count + _decorators.Count + _problems.Count + _matched.Count == 0)
        {
            return null;
        }

        return new(
            "Advice." + HintName.Of(type),
            HintName.ClassFor(type.Name, type.GetDocumentationCommentId() ?? type.ToDisplayString()),
            new(_outlines),
            new(_wrappers),
            new(_decorators),
            new(_problems),
            new(_matched),
            _hash);
    }

    private static bool IsWrittenWithBody(IMethodSymbol method) =>
        !method.IsAbstract && !method.Name.StartsWith("<", StringComparison.Ordinal)
            && (!method.IsImplicitlyDeclared || method.AssociatedSymbol is not null);

    private void Read(Family family)
    {
        var method = family.Method;
        if (FactoryProducts.IsFactory(method))
        {
            FactoryProducts.Read(compilation, method, _decorators, _problems);
            return;
        }

        int[] matching = [.. Enumerable.Range(0, _pointcuts.Length).Where(i => _pointcuts[i].Matches(family))];
        _matched.UnionWith(matching);
        var aspects = AspectStack.Of(family, matching.Select(i => _pointcuts[i]), compilation);
        if (aspects.Count == 0)
        {
            if (MdcPushes.Marked(family).Any())
            {
                Report(method, AspectRules.IdleMdc, "that takes the package Springwood.Aspects. Add it, or call Mdc.Push.");
            }

            return;
        }

        var place = Placement.Find(compilation, family, aspects);
        var generics = new Placement(compilation, null).Lifted(method);
        if ((Obstacles.Of(method, aspects) ?? place.Obstacle ?? Obstacles.OfTypeParameters(generics)) is not { } reason)
        {
            Wrap(family, aspects, place);
        }
        else if (aspects.All(use => use.Label == "[Mdc]"))
        {
            Report(method, AspectRules.IdleMdc, reason);
        }
        else
        {
            var isOwn = Family.AttributesOf(method).SelectMany(AspectUse.Of).Any();
            Report(
                method,
                AspectRules.NotAdvisable,
                Labels(aspects),
                isOwn ? reason : reason + " Or leave it out with [NoAdvice].");
        }
    }

    private void Wrap(Family family, List<AspectUse> aspects, Placement place)
    {
        var reader = new WrapperReader(compilation, family, aspects, place);
        if (Outlining.Suits(family.Method, aspects, place))
        {
            var outline = reader.ReadOutline();
            _outlines.Add(outline);

            // Any change of an outline must restart the program. Hot reload crashes on one, as the build step has removed it.
            string[] description = [outline.ReturnType, outline.Parameters, .. outline.Attributes, .. outline.Kept];
            AddToHash(family.Method, outline.Name, outline.Aspects, description);
        }
        else
        {
            var wrapper = reader.Read();
            _wrappers.Add(wrapper);
            AddToHash(family.Method, wrapper.Name, wrapper.Aspects, wrapper.Description);
        }
    }

    private void AddToHash(
        IMethodSymbol method, string name, IEnumerable<WrapperAspect> aspects, IEnumerable<string> description) =>
        _hash = HintName.Hash($"{_hash} {name} {SourceOf(method)} {string.Concat(aspects)} {string.Join(";", description)}");

    /// <summary>
    /// A base class that knows nothing of an interface can implement it for a derived one, and has none of its advice.
    /// </summary>
    private void CheckInheritedImplementations()
    {
        foreach (var implemented in type.TypeKind == TypeKind.Interface ? [] : _implementations.ToList())
        {
            if (implemented.Key
                is not IMethodSymbol { ContainingType: { TypeKind: TypeKind.Class } owner, IsAbstract: false } inherited
                || SymbolEqualityComparer.Default.Equals(owner, type) || IsOverridden(inherited))
            {
                continue;
            }

            var missing = implemented.Where(method => !owner.AllInterfaces.Contains(method.ContainingType))
                .SelectMany(method => AspectStack.Of(new Family(method, method.ContainingType, null), [], compilation)).ToList();
            if (missing.Count > 0 && type.Attribute("Springwood", "NoAdviceAttribute") is null)
            {
                _problems.Add(Problem.At(
                    type.Locations[0],
                    AspectRules.NotAdvisable,
                    AspectRules.Display(inherited),
                    Labels(missing),
                    $"'{type.Name}' only inherits it, and '{owner.Name}' does not have the interface. Implement it in "
                    + $"'{type.Name}'."));
            }
        }
    }

    private bool IsOverridden(IMethodSymbol inherited) =>
        type.AndBaseTypes().SelectMany(each => each.GetMembers(inherited.Name)).OfType<IMethodSymbol>()
            .Any(method => Family.AndOverridden(method).Skip(1).Contains(inherited, SymbolEqualityComparer.Default));

    private static string SourceOf(IMethodSymbol method) => string.Concat(
        (method.AssociatedSymbol is IPropertySymbol property
            ? property.PartialImplementationPart ?? property
            : (ISymbol?)method.PartialImplementationPart ?? method)
        .DeclaringSyntaxReferences.Select(reference => reference.GetSyntax().ToString()));

    private void Report(IMethodSymbol method, DiagnosticDescriptor rule, params string[] details) =>
        _problems.Add(Problem.At(method.Locations.FirstOrDefault(), rule, [AspectRules.Display(method), .. details]));
}
