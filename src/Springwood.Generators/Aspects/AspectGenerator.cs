using System.Collections.Immutable;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>Writes the wrappers of advised methods, the decorators, and the guards against running without advice.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class AspectGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var syntax = context.SyntaxProvider;
        var types = syntax.CreateSyntaxProvider(static (node, _) => node is TypeDeclarationSyntax, ReadType)
            .Where(static type => type is not null).Select(static (type, _) => type!);
        var calls = syntax.CreateSyntaxProvider(static (node, _) => DecorateCalls.MayBeOne(node), DecorateCalls.Read).Collect();
        var strays = syntax.CreateSyntaxProvider(static (node, _) => IsOnNoMethod(node), ReadStray)
            .Where(static p => p is not null).Collect();
        var all = types.Collect();

        context.RegisterSourceOutput(
            types.Where(static type => type.HasAdvice)
                .Select(static (type, _) => (type.File, type.Class, type.Outlines, type.Wrappers)),
            WriteType);
        context.RegisterSourceOutput(
            all.Combine(calls).SelectMany(static (found, _) => found.Left.SelectMany(type => type.Decorators)
                .Concat(found.Right.Select(call => call.Decorator).OfType<Decorator>())
                .GroupBy(d => d.Name, (_, same) => same.First())),
            WriteDecorator);
        context.RegisterSourceOutput(
            all.Combine(context.CompilationProvider).Select(static (found, _) => Guard.Of(found.Left, found.Right)), Guard.Write);
        Problem.Report(context,
            all.Combine(calls).Combine(strays).Combine(context.CompilationProvider).Select(static (found, _) =>
            {
                var (((advised, decorated), misplaced), compilation) = found;
                var problems = advised.SelectMany(type => type.Problems).Concat(decorated.Select(call => call.Problem))
                    .Concat(misplaced);
                return new EquatableArray<Problem>(problems.OfType<Problem>().Concat(IdlePointcuts(advised, compilation)));
            }));
    }

    // A partial type is read once, at its first declaration.
    private static AdvisedType? ReadType(GeneratorSyntaxContext context, CancellationToken cancellation) =>
        context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is INamedTypeSymbol type
        && type.DeclaringSyntaxReferences.Select(reference => reference.GetSyntax(cancellation))
            .First(node => node is TypeDeclarationSyntax) == context.Node
            ? new AdvisedTypeReader(context.SemanticModel.Compilation, type).Read(cancellation)
            : null;

    private static bool IsOnNoMethod(SyntaxNode node) => node is LocalFunctionStatementSyntax { AttributeLists.Count: > 0 }
        or LambdaExpressionSyntax { AttributeLists.Count: > 0 };

    private static Problem? ReadStray(GeneratorSyntaxContext context, CancellationToken cancellation)
    {
        var node = context.Node;
        var model = context.SemanticModel;
        var symbol = node is LambdaExpressionSyntax
            ? model.GetSymbolInfo(node, cancellation).Symbol
            : model.GetDeclaredSymbol(node, cancellation);
        return symbol?.GetAttributes().SelectMany(AspectUse.Of).ToList() is { Count: > 0 } aspects
            ? Problem.At(
                node.ChildNodes().OfType<AttributeListSyntax>().First().GetLocation(),
                AspectRules.NotAdvisable,
                symbol.Name.Length > 0 ? symbol.Name : "lambda",
                AdvisedTypeReader.Labels(aspects),
                "it is a lambda or a local function. Make it a method of a class.")
            : null;
    }

    private static IEnumerable<Problem> IdlePointcuts(ImmutableArray<AdvisedType> types, Compilation compilation) =>
        Pointcut.In(compilation.Assembly).Select((pointcut, index) =>
            pointcut.Aspect is { } aspect && !AspectUse.Of(aspect).Any()
                ? Problem.At(
                    pointcut.Place,
                    AspectRules.BadAspect,
                    aspect.Name,
                    "it is no aspect and stands for none. Derive it from AspectAttribute.")
            : pointcut.Aspect is { } made
                && !made.InstanceConstructors.Any(c => c.Parameters.All(p => p.IsOptional || p.IsParams))
                ? Problem.At(
                    pointcut.Place,
                    AspectRules.BadAspect,
                    made.Name,
                    "a pointcut gives it no arguments. Name an attribute that stands for it.")
            : types.Any(type => type.Pointcuts.Contains(index)) ? null
            : Problem.At(pointcut.Place, AspectRules.IdlePointcut, pointcut.Aspect?.Name ?? "")).OfType<Problem>();

    private static void WriteType(
        SourceProductionContext output,
        (string File, string Class, EquatableArray<Outline> Outlines, EquatableArray<Wrapper> Wrappers) type)
    {
        var writer = new SourceWriter(nullable: false);
        foreach (var directive in type.Wrappers.SelectMany(wrapper => wrapper.Imports).Distinct())
        {
            writer.Line(directive);
        }

        if (type.Outlines.Count > 0)
        {
            new OutlineEmitter(writer).Write(type.Class, type.Outlines);
        }

        foreach (var wrapper in type.Wrappers)
        {
            (wrapper.Host ?? new PartialType(WrapperEmitter.Namespace, new([]))).Open(writer);
            WrapperEmitter.Write(writer, wrapper);
            writer.CloseAll();
        }

        output.AddSource(type.File, writer.ToSource());
    }

    private static void WriteDecorator(SourceProductionContext output, Decorator decorator)
    {
        var writer = new SourceWriter(nullable: false);
        decorator.Write(writer);
        output.AddSource($"{decorator.Name}.g.cs", writer.ToSource());
    }
}
