using System.Globalization;

namespace Springwood.Generators.Tests;

public sealed class LibraryAspectTests
{
    private const string Find = """[Cacheable("dogs")] int Find(int id) => id; """;

    [Theory]
    [InlineData("[Retryable] IEnumerable<int> M() { yield return 1; }", "SW0101", "its first items again")]
    [InlineData("""[Resilient("p")] IAsyncEnumerable<int> M() => null!;""", "SW0101", "its first items again")]
    [InlineData("""[Retryable(Delay = "200")] void M() { }""", "SW0101", "Delay \"200\" is no length of time")]
    [InlineData("[Retryable(Jitter = 2)] void M() { }", "SW0101", "from 0 to 1")]
    [InlineData("[Retryable(RetryFor = [typeof(IDisposable)])] void M() { }", "SW0101", "no exception class")]
    [InlineData("[ConcurrencyLimit(0)] void M() { }", "SW0101", "1 or more")]
    [InlineData("""[Cacheable("c")] Task M() => null!;""", "SW0101", "no result")]
    [InlineData("""[Cacheable("c")] IAsyncEnumerable<int> M() => null!;""", "SW0101", "Return a list")]
    [InlineData("""[Cacheable("c")] int M(out int n) => n = 1;""", "SW0101", "could not set 'n'")]
    [InlineData("""[Cacheable("c")] System.IO.Stream M() => null!;""", "SW0101", "cannot be copied")]
    [InlineData("""[Cacheable("c")] int M(A dog) => 1;""", "SW0110", "'dog' of 'A.M(A)'")]
    [InlineData("""[Cacheable("c")] int M(object id) => 1;""", "SW0110", "[CacheKey]")]
    [InlineData("""[Cacheable("c")] int M<T>(T id) => 1;""", "SW0110", "'T' is no")]
    [InlineData("""[Cacheable("c")] int M(IEnumerable<int> ids) => 1;""", "SW0110", "IEnumerable<int>")]
    [InlineData("""public record R(List<A> Dogs); [CacheEvict("c")] public void M(R r) { }""", "SW0110", "'A' is no")]
    [InlineData(Find + """[CacheEvict("dogs")] void M(int id, string name) { }""", "SW0111", "is (int, string), but that of")]
    [InlineData(Find + """[CacheEvict("dogs")] void M(string id) { }""", "SW0111", "'A.Find(int)' is (int)")]
    [InlineData(Find + """[CacheEvict("dogs", ContextKeys = ["t"])] void M(int id) { }""", "SW0111", "context key t")]
    public void What_cannot_work_is_an_error_with_the_fix(string members, string id, string text)
    {
        var error = Assert.Single(Compile($"class A {{ {members} }}"));

        Assert.Equal((id, DiagnosticSeverity.Error), (error.Id, error.Severity));
        Assert.Contains(text, error.GetMessage(CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("class A { " + Find + """[CacheEvict("dogs")] void M([CacheKey] int? id, A other) { } }""")]
    [InlineData("class A { " + Find + """[CacheEvict("dogs", All = true), CacheEvict("cats", All = true)] void M(A a) { } }""")]
    [InlineData("""class A { [Cacheable("c")] int M(string[] a) => 1; [CacheEvict("c")] void N(List<string?> a) { } }""")]
    [InlineData("""record struct R(Guid Id, (DayOfWeek, Uri)[] Days); class A { [Cacheable("c")] R M(R r) => r; }""")]
    [InlineData(
        """interface I { [Cacheable("c")] int M([CacheKey] int i, I o); } class A : I { public int M(int i, I o) => i; }""")]
    [InlineData("""class A { [Retryable(Delay = "${Pause}"), ConcurrencyLimit("${Most}")] void M() { } }""")]
    public void What_can_work_compiles(string source) => Assert.Empty(Compile(source));

    private static Diagnostic[] Compile(string source) => Build.WithAspects(
        "using Springwood.Caching; using Springwood.Resilience; " + source,
        [
            Build.AspectsLibrary,
            MetadataReference.CreateFromFile(typeof(Springwood.Caching.CacheableAttribute).Assembly.Location),
            MetadataReference.CreateFromFile(typeof(Resilience.RetryableAttribute).Assembly.Location),
        ]).Diagnostics();
}
