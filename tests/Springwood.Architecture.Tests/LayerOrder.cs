using System.Collections.Immutable;

namespace Springwood.Architecture.Tests;

/// <summary>A package's folders, lowest first. A file may name only what its own folder or an earlier one declares.</summary>
internal sealed class LayerOrder(List<string> folders)
{
    private const string TopFolder = ".";

    public IEnumerable<string> MainFolders => folders.Select(folder => folder.Split('/')[0]).Except([TopFolder]);

    public static LayerOrder Of(string package) => new(
    [
        .. File.ReadLines(Path.Combine(SourceProject.FolderOf(package), "Layers.txt"))
            .Where(line => line.Contains(':'))
            .Select(line => line.Split(':')[0].Trim()),
    ]);

    public IEnumerable<string> FindViolations(Compilation package)
    {
        var files = package.SyntaxTrees.Where(tree => tree.FilePath != "").ToList();
        var unlisted = files.Where(file => RankOf(file) < 0).Select(file => $"{file.FilePath} is in no listed folder");
        var empty = folders
            .Where((_, rank) => !files.Any(file => RankOf(file) == rank))
            .Select(folder => $"{folder} is listed, and has no code");
        return unlisted.Concat(empty).Concat(files.SelectMany(file => FindUpwardReferences(package, file)));
    }

    private IEnumerable<string> FindUpwardReferences(Compilation package, SyntaxTree file)
    {
        var model = package.GetSemanticModel(file);
        int rank = RankOf(file);
        return file.GetRoot().DescendantNodes()
            .Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax or TypeDeclarationSyntax)
            .SelectMany(node => SymbolsOf(model, node))
            .Where(symbol => symbol is not INamespaceSymbol && symbol.ContainingAssembly?.Name == package.AssemblyName)
            .SelectMany(symbol => symbol.Locations)
            .Where(location => location.IsInSource && rank >= 0 && RankOf(location.SourceTree) > rank)
            .Select(location => $"{file.FilePath} refers to {location.SourceTree.FilePath}")
            .Distinct();
    }

    // A declaration counts too, so that a partial class cannot span two layers.
    private static ImmutableArray<ISymbol> SymbolsOf(SemanticModel model, SyntaxNode node)
    {
        if (node is TypeDeclarationSyntax declaration)
        {
            return [model.GetDeclaredSymbol(declaration)];
        }

        var found = model.GetSymbolInfo(node);
        return found.Symbol is null ? found.CandidateSymbols : [found.Symbol];
    }

    private int RankOf(SyntaxTree file)
    {
        if (!file.FilePath.Contains('/'))
        {
            return folders.IndexOf(TopFolder);
        }

        return folders.IndexOf(folders
            .Where(folder => file.FilePath.StartsWith(folder + "/", StringComparison.Ordinal))
            .MaxBy(folder => folder.Length));
    }
}
