using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Simplification;
using Springwood.Generators.Diagnostics;
using static Microsoft.CodeAnalysis.CSharp.SyntaxFactory;

namespace Springwood.CodeFixes;

/// <summary>Rewrites a <c>[Log]</c> field as <c>partial ILogger Name { get; }</c>, in a type that is partial.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class LoggerFieldFix() : NodeFix<TypeDeclarationSyntax>(RuleIds.LoggerField, "Declare as a logger property")
{
    /// <inheritdoc/>
    protected override SyntaxNode? Rewrite(TypeDeclarationSyntax node, Diagnostic diagnostic)
    {
        var field = node.Members.OfType<FieldDeclarationSyntax>()
            .FirstOrDefault(each => each.Span.Contains(diagnostic.Location.SourceSpan));
        if (field is null || field.Declaration.Variables.Count > 1 || field.Modifiers.Any(SyntaxKind.ConstKeyword)
            || field.Modifiers.Any(SyntaxKind.RequiredKeyword))
        {
            return null;
        }

        var kept = field.Modifiers.Where(word => word.Kind() is not (SyntaxKind.ReadOnlyKeyword or SyntaxKind.VolatileKeyword));
        var property = (PropertyDeclarationSyntax)ParseMemberDeclaration(
            $"{string.Concat(kept.Select(word => word.Text + " "))}partial Microsoft.Extensions.Logging.ILogger "
            + $"{field.Declaration.Variables[0].Identifier.Text} {{ get; }}")!;
        var indentation = field.AttributeLists.Last().GetLastToken().GetNextToken().LeadingTrivia;
        property = property.WithType(property.Type.WithAdditionalAnnotations(Simplifier.Annotation))
            .WithLeadingTrivia(indentation)
            .WithAttributeLists(field.AttributeLists)
            .WithTrailingTrivia(field.GetTrailingTrivia());
        return AddPartialFix.MakePartial(node.ReplaceNode(field, property));
    }
}
