using Springwood.Generators.Aspects;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Components;

/// <summary>Reads one class for the catalog.</summary>
internal sealed class CatalogReader(Compilation compilation, INamedTypeSymbol type)
{
    private readonly List<string> _calls = [];
    private readonly KeptMembers _kept = new(compilation);

    public CatalogEntry? Read()
    {
        if (type.AndBaseTypes().Any(each => each.Is("System", "Attribute")))
        {
            return null;
        }

        var attributes = Marks.Of(type);
        var members = type.AndBaseTypes().TakeWhile(each => !Marks.IsPlatform(each)).SelectMany(each => each.GetMembers())
            .Where(member => member is not ITypeSymbol).Select(member => (Symbol: member, Attributes: Marks.Of(member))).ToList();
        var isComponent = attributes.Has("Component");
        var isMarked = members.Exists(member => member.Attributes.Exists(Marks.IsOurs)
            || (member.Symbol is IMethodSymbol { MethodKind: MethodKind.Constructor } made
                && made.Parameters.Any(p => Marks.Of(p).Exists(Marks.IsOurs))));
        var checks = new ComponentChecks(compilation, type, attributes);
        if (attributes.Has("Settings"))
        {
            AddSettings(checks);
        }
        else if (isComponent)
        {
            _calls.Add($"AddComponent({_kept.TypeOf(type)})");
        }
        else if (!type.IsAbstract && !type.IsStatic)
        {
            AddIfNeedsRegistration(attributes, members.SelectMany(member => member.Attributes));
        }

        _calls.AddRange(isMarked ? [$"AddMarked({_kept.TypeOf(type)})"] : []);
        _calls.AddRange(StatelessProcessor.Is(compilation, type) ? [$"AddStateless({_kept.TypeOf(type)})"] : []);
        if (isComponent || isMarked || attributes.Exists(Marks.IsCustom))
        {
            _kept.Class(type, withProperties: isComponent);
            _kept.Attributes(attributes);
        }

        foreach (var (symbol, own) in members.Where(
            member => member.Attributes.Exists(a => isComponent || a.IsOurs() || a.IsCustom())))
        {
            Add(symbol, own);
        }

        foreach (var parameter in type.InstanceConstructors.SelectMany(each => each.Parameters)
            .Where(p => Marks.Of(p).Has("Value")))
        {
            _kept.Settings(parameter.Type, _calls);
        }

        // A definition in the settings can give a component any collection of plain values.
        var settable = members.Select(member => member.Symbol).OfType<IPropertySymbol>()
            .Where(property => property is { DeclaredAccessibility: Accessibility.Public, SetMethod: not null })
            .Select(property => property.Type)
            .Concat(type.InstanceConstructors.SelectMany(each => each.Parameters).Select(parameter => parameter.Type));
        foreach (var collection in isComponent ? settable.Where(HoldsPlainValues) : [])
        {
            _kept.Settings(collection, _calls);
        }

        _calls.AddRange(_kept.Calls);
        var problems = checks.Run(
            members.Where(member => SymbolEqualityComparer.Default.Equals(member.Symbol.ContainingType, type)));
        return _calls.Count + _kept.Lines.Count + problems.Count == 0 ? null
            : new(new(new(_calls), new(_kept.Lines)), new(problems), isComponent ? ComponentNode.Of(type, attributes) : null);
    }

    private static bool HoldsPlainValues(ITypeSymbol type) => type is IArrayTypeSymbol array ? IsPlain(array.ElementType)
        : type is INamedTypeSymbol { Arity: > 0 } generic
            && generic.ContainingNamespace.ToDisplayString() == "System.Collections.Generic"
            && generic.TypeArguments.All(IsPlain);

    private static bool IsPlain(ITypeSymbol item) => item.SpecialType == SpecialType.System_String
        || item.TypeKind == TypeKind.Enum || (item is INamedTypeSymbol { IsValueType: true, Arity: 0 } && Marks.IsPlatform(item));

    // The aspects of a decorator run in the order given, and refuse one of their own.
    private static string WithoutOrder(string aspect) =>
        SyntaxFactory.ParseExpression(aspect) is ObjectCreationExpressionSyntax { Initializer: { } values } creation
            ? creation.WithInitializer(values.WithExpressions(SyntaxFactory.SeparatedList(
                values.Expressions.Where(value =>
                    value is not AssignmentExpressionSyntax { Left: IdentifierNameSyntax { Identifier.Text: "Order" } }))))
                .ToString()
            : aspect;

    // The method that a factory names may be on the product's class, and not on the type that it returns.
    private IEnumerable<INamedTypeSymbol> Constructed(IMethodSymbol factory, INamedTypeSymbol product) =>
        from reference in factory.DeclaringSyntaxReferences
        where compilation.ContainsSyntaxTree(reference.SyntaxTree)
        from call in reference.GetSyntax().DescendantNodes()
        where call is BaseObjectCreationExpressionSyntax or InvocationExpressionSyntax
        let made = compilation.GetSemanticModel(reference.SyntaxTree).GetTypeInfo(call).Type as INamedTypeSymbol
        where made is { TypeKind: TypeKind.Class } && compilation.HasImplicitConversion(made, product)
        select made;

    /// <summary>Lets the start warn of a class whose attributes do nothing unless it is registered, or is a component.</summary>
    private void AddIfNeedsRegistration(List<AttributeData> attributes, IEnumerable<AttributeData> ofMembers)
    {
        var isModified = attributes.Exists(Marks.ActsOnlyOnComponents);
        if (isModified)
        {
            _calls.Add($"AddModified({_kept.TypeOf(type)})");
        }

        if ((isModified || ofMembers.Any(Marks.HasMethodCalled)) && !Mentions.Exist(compilation, type))
        {
            _calls.Add($"AddUnmentioned({_kept.TypeOf(type)})");
        }
    }

    private void AddSettings(ComponentChecks checks)
    {
        if (checks.CanBeSettings())
        {
            _calls.Add($"AddSettings<{type.GlobalName()}>()");
            _kept.Settings(type, _calls);
        }
    }

    private void Add(ISymbol member, List<AttributeData> attributes)
    {
        _kept.Member(member);
        _kept.Attributes(attributes);
        if (attributes.Has("Value") && ((member as IPropertySymbol)?.Type ?? (member as IFieldSymbol)?.Type) is { } value)
        {
            _kept.Settings(value, _calls);
        }

        if (member is not IMethodSymbol method || attributes.Find("Factory") is not { } factory
            || (Returns.ResultOf(method) ?? method.ReturnType) is not INamedTypeSymbol product)
        {
            return;
        }

        if (attributes.Has("Settings"))
        {
            _kept.Properties(product);
            _kept.Settings(product, _calls);
        }

        string?[] named = [factory.Named("InitMethod") as string, factory.Named("DestroyMethod") as string];
        foreach (var each in (named.All(name => name is null) ? [] : Constructed(method, product)).Prepend(product))
        {
            _kept.Product(each, named);
        }

        if (SymbolEqualityComparer.Default.Equals(method.ContainingType, type) && product.TypeKind == TypeKind.Interface
            && FactoryProducts.AspectsOf(method) is { Count: > 0 } aspects && compilation.CanName(product))
        {
            var signature = SourceWriter.Literal($"{method.Name}({string.Join(",", method.Parameters.Select(p => p.Name))})");
            _calls.Add($"AddAdvice<{product.GlobalName()}>({_kept.TypeOf(type)}, {signature}, static product => "
                + $"global::Springwood.Advice.Decorate(product, "
                + $"{string.Join(", ", aspects.Select(use => WithoutOrder(use.Expression)))}))");
        }
    }
}
