namespace Springwood.Generators.Tests;

public sealed class AspectGeneratorTests
{
    private const string SyncOnly =
        "class SyncAttribute : AspectAttribute { public T Invoke<C, T>(C call) where C : struct, ICall<T> => call.Proceed(); } ";

    [Theory]
    [InlineData("class A { [Logged] void M(ref Span<int> s) { } }", "A.M(ref Span<int>)", "'s' is a reference to a ref struct")]
    [InlineData("class A { [Logged] Span<int> M() => default; }", "A.M()", "its result is a reference, a span")]
    [InlineData("class A { int i; [Logged] ref int M() => ref i; }", "A.M()", "its result is a reference")]
    [InlineData("class A { [Logged] async void M() => await Task.Yield(); }", "A.M()", "'async void'")]
    [InlineData("class A { [Logged] Task M(out int i) { i = 0; return Task.CompletedTask; } }", "A.M(out int)",
        "'i' cannot outlive an await")]
    [InlineData("unsafe class A { [Logged] void M(int* p) { } }", "A.M(int*)", "pointer")]
    [InlineData("ref struct A { [Logged] void M() { } }", "A.M()", "ref struct that it belongs to")]
    [InlineData("struct A { [Logged] Task M() => Task.CompletedTask; }", "A.M()", "a copy of the struct")]
    [InlineData("class A { class B { [Logged] void M() { } } }", "A.B.M()", "make 'A' partial")]
    [InlineData("class A { [Logged] void M<Body>(Body b) { } }", "A.M<Body>(Body)", "Rename that 'TBody'")]
    [InlineData(
        "abstract class B<T> { public abstract void M<U>() where U : T; } class A : B<string> { [Logged] public override void M<U>() { } }",
        "A.M<U>()",
        "constraint to a sealed type")]
    [InlineData("file class A { [Logged] void M() { } }", "A.M()", "not 'file'")]
    [InlineData("[Logged] class A { public Span<int> M() => default; }", "A.M()", "[NoAdvice]")]
    [InlineData("static class A { extension(int i) { [Logged] public void M() { } } }", "M()", "extension block")]
    [InlineData("class A { void M() { L(); [Logged] void L() { } } }", "L", "local function")]
    [InlineData("class A { Action M() => [Logged] () => { }; }", "lambda", "lambda")]
    [InlineData(
        "[Logged] interface I { void M(); } class B { public void M() { } } class A : B, I;", "B.M()", "Implement it in 'A'")]
    [InlineData("class A { [Authorized(\"p\", Resource = \"jbo\")] void M(int job) { } }", "A.M(int)", "parameter 'jbo'")]
    [InlineData(SyncOnly + "class A { [Sync] Task M() => Task.CompletedTask; }", "A.M()", "has no InvokeAsync")]
    [InlineData(SyncOnly + "class A { [Sync] void M(ref int i) { } }", "A.M(ref int)", "allows ref struct")]
    [InlineData(
        "[Logged] class UAttribute : Attribute { [AliasFor(typeof(TimedAttribute))] public string? Name { get; set; } } class A { [U] void M() { } }",
        "A.M()",
        "alias for TimedAttribute")]
    public void What_cannot_be_advised_is_an_error_with_the_member_and_the_reason(string source, string member, string reason)
    {
        var error = Assert.Single(Build.WithAspects(source).Diagnostics());

        Assert.Equal(("SW0101", DiagnosticSeverity.Error, true), (error.Id, error.Severity, error.Location.IsInSource));
        Assert.Contains($"{member}' cannot be advised by [", error.GetMessage());
        Assert.Contains(reason, error.GetMessage());
    }

    [Theory]
    [InlineData("class XAttribute : AspectAttribute;", "SW0102", "it has no advice")]
    [InlineData("class XAttribute : AspectAttribute { public int Invoke() => 1; }", "SW0102", "its Invoke must be")]
    [InlineData("[assembly: Pointcut<ObsoleteAttribute>] class A { public void M() { } }", "SW0102", "it is no aspect")]
    [InlineData("[assembly: Pointcut<LoggedAttribute>(Type = \"*Servcie\")] class AService { public void M() { } }", "SW0103",
        "matches no method")]
    [InlineData("class A { object M() => Advice.Decorate(this, new LoggedAttribute()); }", "SW0104", "it is no interface")]
    [InlineData("class A { object M(IComparable c, AspectAttribute a) => Advice.Decorate(c, a); }", "SW0104", "unknown or hidden")]
    [InlineData(
        "interface I { Span<int> M(); } class A { I M(I i) => Advice.Decorate(i, new LoggedAttribute()); }", "SW0104", "'I.M()'")]
    [InlineData("class A { class B { void M([Mdc] int id) { } } }", "SW0105", "make 'A' partial")]
    public void Other_mistakes_have_a_diagnostic_each(string source, string id, string message)
    {
        var diagnostic = Assert.Single(Build.WithAspects(source).Diagnostics());

        Assert.Equal(id, diagnostic.Id);
        Assert.Contains(message, diagnostic.GetMessage());
    }

    [Fact]
    public void Mdc_on_a_method_says_that_it_needs_the_package() =>
        Assert.Contains("Springwood.Aspects",
            Assert.Single(Build.WithAspects("class A { void M([Mdc] int id) { } }", []).Diagnostics()).GetMessage());

    [Theory]
    [InlineData("class A { [Logged] dynamic M(dynamic d, List<dynamic> l) => d; }")]
    [InlineData(
        "namespace @class { class @event { [Logged] void @int(int @ref, string? Self, int Stage, int value, int index) { } } }")]
    [InlineData("class A { [Logged] T? M<T>(T? t) where T : allows ref struct => throw null!; }", "SW0101")]
    [InlineData(
        "abstract class B<T> { [Logged] public abstract U M<U>(U u) where U : T; } class A : B<Exception> { public override U M<U>(U u) => u; }")]
    [InlineData("partial class A { [Logged] public partial int M(); } partial class A { public partial int M() => 1; }")]
    [InlineData(
        "class A { [Logged(Level = (LogLevel)(-1)), Obsolete, X(1L, 'c', -0.5f, null, new[] { 1 }, typeof(List<>))] void M() { } } "
        + "class XAttribute : Attribute { public XAttribute(params object?[] all) { } }")]
    [InlineData("[Logged] record A(int X) { public int M() => X; public event Action E { add { } remove { } } }")]
    [InlineData("class A { [Logged] void M(int @this, int @new, string _, int __, int Info, int Aspect0, int Body) { } }")]
    [InlineData("class A { [Logged] IEnumerable<int> M(int @base, int @foreach, int Items) { yield break; } }")]
    [InlineData("interface I { int this[int @this, int Info] { [Logged] get; set; } void M(int @new); } "
        + "class A { I M(I i) => Advice.Decorate(i, new LoggedAttribute()); }")]
    [InlineData("[Obsolete(\"\", true)] class D { [Logged] void M() { } } class A { [Logged, Obsolete] void M(D d) { } }")]
    [InlineData("interface I { static abstract void M(); } [Logged] class A : I { static void I.M() { } }")]
    public void Unusual_code_gives_wrappers_that_compile(string source, params string[] ids) =>
        Assert.Equal(ids, Build.WithAspects(source).Diagnostics().Select(d => d.Id == "SW0101" ? d.Id : d.ToString()));

    [Theory]
    [InlineData("[Logged] record A { protected virtual bool PrintMembers(System.Text.StringBuilder b) => true; }")]
    [InlineData("[Logged] class A : IFormattable { public string ToString(string? f, IFormatProvider? p) => \"\"; }")]
    public void An_aspect_on_a_class_leaves_out_the_methods_that_print_it(string source) =>
        Assert.DoesNotContain("LoggedAttribute", Build.WithAspects(source).Generated);

    [Theory]
    [InlineData("class A { [Logged] int M(int a, string b) => a; }", true)]
    [InlineData("struct A { [Logged, Timed] static async Task M() => await Task.Yield(); }", true)]
    [InlineData("class A { [Validated] List<A> P { get; init; } = []; }", true)]
    [InlineData(SyncOnly + "class A { [Sync] void M() { } }", true)]
    [InlineData("class A<T> { [Logged] void M() { } }", false)]
    [InlineData("class A<T> { internal class B { [Logged] void M() { } } }", false)]
    [InlineData("class A { [Logged] void M(in int a) { } }", false)]
    [InlineData("struct A { [Logged] void M() { } }", false)]
    [InlineData("class A { [Logged] IEnumerable<int> M() { yield break; } }", false)]
    [InlineData("class A { [Ints] int M() => 1; } class IntsAttribute : AspectAttribute { "
        + "public T Invoke<C, T>(C call) where C : struct, ICall<int> => (T)(object)call.Proceed(); }", false)]
    [InlineData(SyncOnly + "class A { [Texts] string M() => \"\"; } class TextsAttribute : SyncAttribute { "
        + "public new T Invoke<C, T>(C call) where C : struct, ICall<T> where T : class => call.Proceed(); }", false)]
    [InlineData(SyncOnly + "class A { [Values] int M() => 1; } class ValuesAttribute : SyncAttribute { "
        + "public T Invoke<C, T>(C call, int tries = 1) where C : struct, ICall<T> where T : struct => call.Proceed(); }", false)]
    public void The_compiler_gets_only_an_outline_of_a_common_methods_wrapper(string source, bool isOutlined)
    {
        var build = Build.WithAspects(source);

        Assert.Empty(build.Diagnostics());
        Assert.Equal(isOutlined, build.Generated.Contains("OutlineAttribute("));
        Assert.Equal(!isOutlined, build.Generated.Contains("struct Call("));
    }

    [Fact]
    public void A_model_that_changes_an_outline_changes_the_value_that_restarts_dotnet_watch()
    {
        Assert.NotEqual(GuardOf(""), GuardOf("public Address Home { get; set; } = new();"));

        static string GuardOf(string member) => Build.WithAspects($$"""
            class A { [Validated] void Save(Owner owner) { } }
            public class Owner { [System.ComponentModel.DataAnnotations.Range(1, 9)] public int Dogs { get; set; } {{member}} }
            public class Address { [System.ComponentModel.DataAnnotations.Range(1, 9)] public int Floor { get; set; } }
            """).Generated.Split('\n').Single(line => line.Contains("enum AdvisedCode"));
    }

    [Fact]
    public void The_outlines_of_a_class_share_the_code_that_makes_and_runs_an_aspect()
    {
        string generated = Build.WithAspects("[Timed] class A { public void M() { } public int N(string s) => 1; }").Generated;

        Assert.Equal(2, generated.AsSpan().Count("OutlineAttribute("));
        Assert.Equal(1, generated.AsSpan().Count("new global::Springwood.TimedAttribute()"));
        Assert.Equal(1, generated.AsSpan().Count(".Invoke<"));
    }

    [Fact]
    public void A_signature_may_have_types_that_another_generator_writes() => Assert.Empty(
        Build.WithAspects("using Far; namespace Near.By { class A { [Logged, Validated] Page? M(List<Row> rows, Page p) => p; } }")
            .Diagnostics("namespace Near { class Page; } namespace Far { struct Row; }"));

    [Theory]
    [InlineData("partial class Page;", "[Authorized] void M() { }", "SW0101")]
    [InlineData("[Logged] partial class Page;", "public void M() { }", "SW0101")]
    [InlineData("partial class Page;", "void M([Mdc] int id) { }", "SW0105")]
    [InlineData("[Logged] partial class Page;", "[NoAdvice] public void M() { }")]
    [InlineData("partial class Page { [Logged] public partial void M(); }", "public partial void M() { }")]
    public void A_method_in_a_Razor_file_does_not_run_without_its_advice(string behind, string code, params string[] ids) =>
        Assert.Equal(ids, Build.WithAspects(behind)
            .Diagnostics($"partial class Page {{ public void Render() {{ }}\n#line 3 \"Page.razor\"\n{code} }}").Select(d => d.Id));

    [Fact]
    public void An_assembly_that_was_not_woven_refuses_to_run()
    {
        var build = Build.WithAspects("public static class Program { [Logged] public static int Run() => 1; }");

        Assert.Contains("build step has not run", Assert.ThrowsAny<Exception>(build.Run).GetBaseException().Message);
    }

    [Fact]
    public void An_interface_of_another_assembly_brings_its_aspects()
    {
        var library = Build.WithAspects("public interface I { [Timed(Name = \"far\")] void M([Secret] string card); }").Emit();

        string generated = Build.WithAspects(
            "class A : I { public void M(string card) { } }", [Build.AspectsLibrary, MetadataReference.CreateFromImage(library)])
                .Generated;

        Assert.Contains("new global::Springwood.TimedAttribute() { Name = \"far\" }", generated);
        Assert.Contains("new global::Springwood.SecretAttribute()", generated);
    }

    [Fact]
    public void Only_an_edit_of_advised_code_changes_what_is_generated()
    {
        const string Source = "class A { [Logged] int M() => 1; int Other() => 2; }";
        var first = Build.WithAspects(Source);

        var elsewhere = first.Edit(0, Source.Replace("2", "3"));

        Assert.Equal(first.Generated, elsewhere.Generated);
        Assert.Contains(elsewhere.Result.Results[0].TrackedOutputSteps.SelectMany(s => s.Value).SelectMany(s => s.Outputs),
            o => o.Reason == IncrementalStepRunReason.Cached);
        Assert.NotEqual(first.Generated, first.Edit(0, Source.Replace("1", "3")).Generated);
    }

    [Theory]
    [InlineData("=> 1", "=> 3", 1)]
    [InlineData("M()", "M(int more)", 2)]
    public void An_edit_regenerates_the_guard_and_at_most_its_own_class(string before, string after, int regenerated)
    {
        const string Source = "class A { [Logged] int M() => 1; } class B { [Logged] int N() => 2; } class C { [Timed] void O() { } }";

        var edited = Build.WithAspects(Source).Edit(0, Source.Replace(before, after));

        var outputs = edited.Result.Results[0].TrackedOutputSteps.SelectMany(s => s.Value).SelectMany(s => s.Outputs);
        Assert.Equal(regenerated, outputs.Count(o => o.Reason is IncrementalStepRunReason.Modified or IncrementalStepRunReason.New));
    }
}
