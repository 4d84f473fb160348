using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis.Diagnostics;
using Springwood.Generators.Aspects;
using Springwood.Generators.Context;
using Springwood.Generators.Loggers;
using Springwood.Generators.Parts;
using Springwood.Generators.Plugins;
using Springwood.Generators.Shapes;

namespace Springwood.Generators.Tests;

/// <summary>Compiles sources with our generators and analyzers, with no implicit usings and every warning on.</summary>
internal sealed class Build
{
    public const string Usings = "using System; using System.Collections.Generic; using System.Threading.Tasks; "
        + "using Microsoft.Extensions.Logging; using Springwood;\n";

    public static readonly CSharpParseOptions Parsing = new(LanguageVersion.CSharp14);

    public static readonly CSharpCompilationOptions Options = new(
        OutputKind.DynamicallyLinkedLibrary,
        nullableContextOptions: NullableContextOptions.Enable,
        warningLevel: 9999,
        allowUnsafe: true);

    public static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal)
                || Path.GetFileName(path) is "Springwood.Core.dll" or "Springwood.Logging.dll"
                    or "Microsoft.Extensions.Logging.Abstractions.dll")
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static readonly MetadataReference AspectsLibrary =
        MetadataReference.CreateFromFile(typeof(AspectAttribute).Assembly.Location);

    private static readonly IIncrementalGenerator[] Generators =
        [new LogGenerator(), new ShapeGenerator(), new PartGenerator(), new MdcModelGenerator(), new PluginGenerator(),
            new Secrets.SecretGenerator(), new Remoting.RemoteGenerator(), new Components.ComponentGenerator()];

    private readonly GeneratorDriver _driver;
    private readonly Compilation _input;
    private readonly Compilation _output;

    private Build(GeneratorDriver driver, Compilation input)
    {
        _input = input;
        _driver = driver.RunGeneratorsAndUpdateCompilation(input, out _output, out var faults);
        Assert.DoesNotContain(faults, fault => !fault.Id.StartsWith("SW", StringComparison.Ordinal));
    }

    /// <summary>With the generator of aspects, and their library unless another set of references is given.</summary>
    public static Build WithAspects(string source, MetadataReference[] references = null) => new(
        CSharpGeneratorDriver.Create(
            [new AspectGenerator().AsSourceGenerator(), new Caching.CacheGenerator().AsSourceGenerator()], parseOptions: Parsing,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true)),
        CSharpCompilation.Create(
            $"App{Guid.NewGuid():N}", [Parse(source, 0)], [.. References, .. references ?? [AspectsLibrary]], Options));

    public GeneratorDriverRunResult Result => _driver.GetRunResult();

    public string Generated => string.Concat(Result.GeneratedTrees);

    public static Build Of(params string[] sources) => Of([], sources);

    public static Build Of(MetadataReference[] references, params string[] sources) => new(
        CSharpGeneratorDriver.Create(
            Generators.Select(generator => generator.AsSourceGenerator()),
            parseOptions: Parsing,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true)),
        CSharpCompilation.Create($"App{Guid.NewGuid():N}", sources.Select(Parse), [.. References, .. references], Options));

    public Build Edit(int file, string source) =>
        new(_driver, _input.ReplaceSyntaxTree(_input.SyntaxTrees.ElementAt(file), Parse(source, file)));

    /// <summary>Every warning and error, the compiler's and ours, also with what other generators would add.</summary>
    public Diagnostic[] Diagnostics(params string[] generatedByOthers) =>
    [
        .. _output.AddSyntaxTrees(
            generatedByOthers.Select(text => CSharpSyntaxTree.ParseText(Usings + text, Parsing, "Other.g.cs")))
            .WithAnalyzers(ImmutableArray.Create<DiagnosticAnalyzer>(
                new LogAnalyzer(), new ScopeAnalyzer(), new AspectAnalyzer(), new UnseenMethodAnalyzer(),
                new Secrets.RazorSecretAnalyzer(), new Secrets.SecretEscapeAnalyzer(), new Misuse.IdleAttributeAnalyzer()))
            .GetAllDiagnosticsAsync().GetAwaiter().GetResult()
            .Concat(Result.Diagnostics).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning),
    ];

    public byte[] Emit()
    {
        Assert.Empty(Diagnostics());
        return EmitDespiteWarnings();
    }

    public byte[] EmitDespiteWarnings()
    {
        using var image = new MemoryStream();
        var result = _output.Emit(image);
        Assert.True(result.Success, string.Join('\n', result.Diagnostics));
        return image.ToArray();
    }

    /// <summary>Calls <c>Program.Run</c>.</summary>
    public object Run() => Run(Emit());

    public static object Run(byte[] image) => Assembly.Load(image).GetType("Program").GetMethod("Run").Invoke(null, null);

    private static SyntaxTree Parse(string source, int file) =>
        CSharpSyntaxTree.ParseText(Usings + source, Parsing, $"File{file}.cs");
}
