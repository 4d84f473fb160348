using System.Collections.Concurrent;
using System.Xml.Linq;

namespace Springwood.Architecture.Tests;

/// <summary>
/// A project under src/, read as source. Third parties' types stay unknown, since only our own names matter here.
/// </summary>
internal static class SourceProject
{
    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"];

    private static readonly ConcurrentDictionary<string, Compilation> Compilations = new();

    private static readonly MetadataReference[] Platform =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("Springwood", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static IEnumerable<string> Names =>
        Directory.GetDirectories(Repository.PathOf("src")).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    public static string FolderOf(string name) => Repository.PathOf($"src/{name}");

    public static Compilation Compile(string name) => Compilations.GetOrAdd(name, Read);

    public static CSharpCompilation Compile(
        string name, IEnumerable<(string Path, string Text)> files, IEnumerable<MetadataReference> references) =>
        CSharpCompilation.Create(
            name,
            files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)),
            [.. Platform, .. references],
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

    private static Compilation Read(string name)
    {
        string folder = FolderOf(name);
        var project = XDocument.Load(Path.Combine(folder, name + ".csproj"));
        var usings = project.Descendants("Using").Select(item => item.Attribute("Include").Value).Concat(ImplicitUsings);
        var files = Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            .Where(path => path.Split('/')[0] is not ("bin" or "obj"))
            .Select(path => (path, File.ReadAllText(Path.Combine(folder, path))))
            .Append(("", string.Concat(usings.Select(space => $"global using {space};"))));
        var referenced = project.Descendants("ProjectReference")
            .Where(item => item.Attribute("ReferenceOutputAssembly") is null)
            .Select(item => Compile(Path.GetFileNameWithoutExtension(item.Attribute("Include").Value)));
        var references = referenced.SelectMany(
            other => other.References.OfType<CompilationReference>().Append(other.ToMetadataReference()));
        return Compile(name, files, references.DistinctBy(reference => reference.Display));
    }
}
