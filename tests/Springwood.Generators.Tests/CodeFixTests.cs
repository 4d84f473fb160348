using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;
using Springwood.CodeFixes;

namespace Springwood.Generators.Tests;

public sealed class CodeFixTests
{
    private static readonly CodeFixProvider[] Fixes =
        [new AddPartialFix(), new RenameMemberFix(), new LoggerPropertyFix(), new RemoveRuntimeTypeFix(), new UseScopeFix(),
            new WriteAdviceFix(), new LoggerFieldFix()];

    [Theory]
    [InlineData("[Log] public sealed class A;", "[Log] public sealed partial class A;")]
    [InlineData("[Log]\n// why\nrecord struct A;", "[Log]\n// why\npartial record struct A;")]
    [InlineData("[Log] ref struct A;", "[Log] ref partial struct A;")]
    [InlineData("// why\nclass O { [Log] partial class A; }", "// why\npartial class O { [Log] partial class A; }")]
    [InlineData("partial class A { [Log] ILogger P { get; } }", "partial class A { [Log] partial ILogger P { get; } }")]
    [InlineData("[Log] partial class A { class Log; }", "[Log(Member = \"Logger\")] partial class A { class Log; }")]
    [InlineData("[Log(\"a\", Member = \"A\")] partial class A;", "[Log(\"a\", Member = \"Logger\")] partial class A;")]
    [InlineData("partial class A { [Log] string P => \"\"; }", "partial class A { [Log] partial ILogger P { get; } }")]
    [InlineData(
        "partial class A { [Log] public partial ILogger<A> P { get; set; } }",
        "partial class A { [Log] public partial ILogger P { get; } }")]
    [InlineData(
        "class A { [Log(\"a\")] public static readonly ILogger F = null!; }",
        "partial class A { [Log(\"a\")] public static partial ILogger F { get; } }")]
    [InlineData("[Log(RuntimeType = true)] partial struct A;", "[Log] partial struct A;")]
    [InlineData(
        "class A { void M(int scope) { Mdc.Push(\"k\", scope); } }",
        "class A { void M(int scope) { using var scope2 = Mdc.Push(\"k\", scope); } }")]
    public async Task A_fix_gives_code_that_compiles_cleanly(string before, string after)
    {
        Assert.Equal(after, await FixAsync(before, Build.Of(before)));
        Assert.Empty(Build.Of(after).Diagnostics());
    }

    [Theory]
    [InlineData("class RetryAttribute : AspectAttribute { }")]
    [InlineData("class RetryAttribute : AspectAttribute;")]
    public async Task A_fix_writes_the_methods_of_around_advice(string aspect)
    {
        string after = await FixAsync(aspect, Build.WithAspects(aspect));

        Assert.Contains("public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)", after);
        Assert.Empty(Build.WithAspects(
            after + "[Retry] class A { public void M(ref int i) { } public Task N() => Task.CompletedTask; }").Diagnostics());
    }

    private static async Task<string> FixAsync(string before, Build build)
    {
        var diagnostic = build.Diagnostics().Single(each => each.Id.StartsWith("SW", StringComparison.Ordinal));
        using var workspace = new AdhocWorkspace();
        var document = workspace.AddProject("App", LanguageNames.CSharp)
            .WithCompilationOptions(Build.Options).WithParseOptions(Build.Parsing)
                .AddMetadataReferences([.. Build.References, Build.AspectsLibrary])
            .AddDocument("File0.cs", SourceText.From(Build.Usings + before));
        var actions = new List<CodeAction>();

        await Fixes.Single(fix => fix.FixableDiagnosticIds.Contains(diagnostic.Id))
            .RegisterCodeFixesAsync(new(document, diagnostic, (action, _) => actions.Add(action), default));
        var change = Assert.IsType<ApplyChangesOperation>(
            Assert.Single(await Assert.Single(actions).GetOperationsAsync(default)));

        return (await change.ChangedSolution.GetDocument(document.Id).GetTextAsync()).ToString()[Build.Usings.Length..];
    }
}
