using Microsoft.CodeAnalysis.Diagnostics;
using Springwood.Generators.Components;
using Springwood.Generators.Parts;

namespace Springwood.Generators.Tests;

public sealed class MisplacedAttributeTests
{
    private const string Part = "[assembly: Springwood.CompilerServices.SpringwoodPart(typeof(A))] ";
    private const string Body = " : IComponentCatalogPart { public void Describe(ComponentCatalog catalog) { } ";

    private static readonly MetadataReference[] References =
    [
        .. Build.References,
        MetadataReference.CreateFromFile(typeof(Springwood.Components.ComponentAttribute).Assembly.Location),
    ];

    [Theory]
    [InlineData("static class A { [Scheduled(\"@daily\")] static void B() { } }", "static class")]
    [InlineData("interface IA { [Subscribe] void B(int c); }", "interface")]
    [InlineData("interface IA { [Inject] Uri B { get; set; } }", "interface")]
    [InlineData("struct A { [Value(\"b\")] public int B; }", "value type")]
    [InlineData("class A { object B = ([Value(\"c\")] int c) => c; }", "lambda")]
    [InlineData("class A { void B() { C(); [PostConstruct] void C() { } } }", "local function")]
    [InlineData("class A { void B([Inject] Uri c) { } }", "only constructors")]
    [InlineData("class A { [Scheduled(\"@daily\"), Profile(\"cloud\")] void B() { } }", "no [Factory]")]
    [InlineData("class A { [Primary] Uri? B() => null; }", "no [Factory]")]
    [InlineData("class A { [AllowConcurrentEvents] void B(int c) { } }", "no [Subscribe]")]
    public async Task An_attribute_that_nothing_would_read_is_a_warning_with_the_reason(string source, string reason)
    {
        var warning = Assert.Single(await DiagnoseAsync(source));

        Assert.Equal("SW0208", warning.Id);
        Assert.Contains(reason, warning.GetMessage());
    }

    [Theory]
    [InlineData("class A { [Factory, Lazy, Profile(\"cloud\")] static Uri? B([Value(\"c\")] int c) => null; }")]
    [InlineData("class A { A([Inject(\"b\")] Uri b) { } [Inject] void C([Value(\"d\")] int d) { } }")]
    [InlineData("class A { [Subscribe] public virtual void B(int c) { } } "
        + "class D : A { [AllowConcurrentEvents] public override void B(int c) { } }")]
    [InlineData(Part + "public class A" + Body + "}")]
    public async Task An_attribute_that_takes_effect_is_no_warning(string source) => Assert.Empty(await DiagnoseAsync(source));

    [Theory]
    [InlineData("class A" + Body + "}", "Make it public")]
    [InlineData("public class A" + Body + "public A(int b) { } }", "constructor")]
    [InlineData("public class A;", "Implement IHostPart")]
    public async Task A_part_that_would_not_be_set_up_is_a_warning_with_the_fix(string source, string fix)
    {
        var warning = Assert.Single(await DiagnoseAsync(Part + source));

        Assert.Equal("SW0209", warning.Id);
        Assert.Contains(fix, warning.GetMessage());
    }

    private static async Task<IEnumerable<Diagnostic>> DiagnoseAsync(string source)
    {
        var tree = CSharpSyntaxTree.ParseText(Build.Usings + "using Springwood.Components;\n" + source, Build.Parsing);
        var found = await CSharpCompilation.Create("App", [tree], References, Build.Options)
            .WithAnalyzers([new MisplacedAttributeAnalyzer(), new PartAnalyzer()]).GetAllDiagnosticsAsync();
        return found.Where(each => each.Severity == DiagnosticSeverity.Error || !each.Id.StartsWith('C'));
    }
}
