using Springwood.Generators.Diagnostics;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Remoting;

/// <summary>Writes the client of each remote endpoint, and the table from which a server calls its methods.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class RemoteGenerator : IIncrementalGenerator
{
    private const string Services = "global::Springwood.CompilerServices";

    private static readonly DiagnosticDescriptor NotRemote = new(
        RuleIds.NotRemote,
        "This cannot be a remote endpoint",
        "'{0}' cannot be called remotely, because {1}",
        "Springwood",
        DiagnosticSeverity.Error,
        isEnabledByDefault: true);

    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var found = context.SyntaxProvider.ForAttributeWithMetadataName(
            "Springwood.RemoteEndpointAttribute", static (node, _) => node is InterfaceDeclarationSyntax, Read).Collect();
        var guarded = context.SyntaxProvider.CreateSyntaxProvider(
            static (node, _) => node is ClassDeclarationSyntax { BaseList: not null }, CheckImplementation)
            .Where(static problem => problem is not null).Collect();
        var assembly = context.CompilationProvider.Select(static (compilation, _) => compilation.AssemblyName ?? "");
        context.RegisterSourceOutput(
            found.Select(static (all, _) => new EquatableArray<RemoteModel>(all.Select(each => each.Model).OfType<RemoteModel>()))
                .Combine(assembly), Emit);
        Problem.Report(context, found.Combine(guarded).Select(static (all, _) =>
            new EquatableArray<Problem>(all.Left.Select(each => each.Problem).Concat(all.Right).OfType<Problem>().Distinct())));
    }

    internal static bool IsEndpointMetadata(AttributeData attribute) => attribute.AttributeClass is { } type
        && type.AndBaseTypes().Concat(type.AllInterfaces).Any(
            each => each.ContainingNamespace.ToDisplayString().StartsWith("Microsoft.AspNetCore.", StringComparison.Ordinal));

    private static (RemoteModel? Model, Problem? Problem) Read(
        GeneratorAttributeSyntaxContext context, CancellationToken cancellation)
    {
        var face = (INamedTypeSymbol)context.TargetSymbol;
        var (model, obstacle) = new RemoteReader(context.SemanticModel.Compilation, face).Read();
        return (model, obstacle is null ? null : Problem.At(face.Locations[0], NotRemote, face.Name, obstacle));
    }

    /// <summary>An <c>[Authorize]</c> on an implementation would guard nothing.</summary>
    private static Problem? CheckImplementation(GeneratorSyntaxContext context, CancellationToken cancellation) =>
        context.SemanticModel.GetDeclaredSymbol(context.Node, cancellation) is INamedTypeSymbol type
        && type.AllInterfaces.Any(face => face.Attribute("Springwood", "RemoteEndpointAttribute") is not null)
        && type.GetMembers().Append(type).FirstOrDefault(HasAuthorize) is { } marked
            ? Problem.At(
                marked.Locations[0], NotRemote, marked.Name,
                "[Authorize] has no effect on an implementation. Put it on the interface, or use [Authorized].")
            : null;

    private static bool HasAuthorize(ISymbol symbol) => symbol.GetAttributes()
        .Any(attribute => attribute.AttributeClass?.AllInterfaces.Any(face => face.Name == "IAuthorizeData") == true);

    private static void Emit(SourceProductionContext output, (EquatableArray<RemoteModel> Models, string Assembly) found)
    {
        if (found.Models.Count == 0)
        {
            return;
        }

        var writer = new SourceWriter(nullable: false);
        var part = HintName.ClassFor("RemoteContracts", found.Assembly);
        writer.Line($"[assembly: {Services}.SpringwoodPart(typeof(global::Springwood.Generated.{part}))]");
        writer.Line();
        writer.Open("namespace Springwood.Generated");
        writer.Line("[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]");
        writer.Open($"public sealed class {part} : {Services}.IRemoteContractsPart");
        writer.Open($"public {Services}.RemoteContract[] Describe() => new {Services}.RemoteContract[]");
        foreach (var model in found.Models)
        {
            writer.Open($"new(typeof({model.Interface}), {SourceWriter.Literal(model.Name)}, "
                + $"static call => new {model.Client}(call), new {Services}.RemoteMethod[]");
            foreach (var method in model.Methods)
            {
                writer.Line(method + ",");
            }

            writer.Close("),");
        }

        writer.Close(";");
        foreach (var model in found.Models)
        {
            writer.Line();
            writer.Open($"private sealed class {model.Client}({Services}.RemoteCaller call) : {model.Interface}");
            writer.Line($"private readonly {Services}.RemoteCaller Call = call;");
            foreach (var member in model.Members)
            {
                writer.Line(member);
            }

            writer.Close();
        }

        writer.CloseAll();
        output.AddSource("RemoteContracts.g.cs", writer.ToSource());
    }
}
