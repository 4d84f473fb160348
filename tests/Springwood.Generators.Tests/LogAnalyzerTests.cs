namespace Springwood.Generators.Tests;

public sealed class LogAnalyzerTests
{
    [Theory]
    [InlineData("[Log] class A;", "SW0001", "A", "'A' is not partial")]
    [InlineData("[Log] class ServiceAttribute : Attribute; [Service] class A;", "SW0001", "A", "'A' is not partial")]
    [InlineData("class A { [Log] public ILogger? F = null; }", "SW0011", "F", "'partial ILogger F { get; }'")]
    [InlineData("[Log(typeof(int[]))] partial class A;", "SW0004", "Log(", "empty")]
    [InlineData("class O { [Log] partial class A; }", "SW0001", "O", "'O' is not partial")]
    [InlineData("partial class A { [Log] ILogger? P { get; } }", "SW0001", "P", "'P' is not partial")]
    [InlineData("[Log] partial class A { static class Log; }", "SW0002", "Log", "a nested type")]
    [InlineData("[Log] partial class A { void Log() { } void Logger() { } }", "SW0002", "Log", "\"Logger2\"")]
    [InlineData("[Log] partial class A { [Log] partial ILogger Log { get; } }", "SW0002", "Log", "a property")]
    [InlineData("[Log] partial record A(int Log);", "SW0002", "Log", "a property")]
    [InlineData("[Log] partial class A<Log>;", "SW0002", "Log", "a type parameter")]
    [InlineData("[LogAttribute] partial class Log;", "SW0002", "LogAttribute", "the type itself")]
    [InlineData("abstract class B { public abstract int Log { get; } } [Log] abstract partial class A : B;",
        "SW0002", "Log", "abstract")]
    [InlineData("partial class A { [Log] partial string P { get; } }", "SW0003", "P", "its type is 'string'")]
    [InlineData("partial class A { [Log] partial ILogger<A> P { get; } }", "SW0003", "P", "'ILogger<A>'")]
    [InlineData("partial class A { [Log] public partial ILogger P { get; private set; } }", "SW0003", "P", "setter")]
    [InlineData("partial class A { [Log] partial ref ILogger P { get; } }", "SW0003", "P", "by reference")]
    [InlineData("partial class A { [Log] ILogger P => null!; }", "SW0003", "P", "a body")]
    [InlineData("partial class A { [Log] partial ILogger P { get; } partial ILogger P => null!; }", "SW0003", "P", "a body")]
    [InlineData("partial class A { [Log] ILogger this[int i] => null!; }", "SW0003", "this", "indexer")]
    [InlineData("[Log(\" \")] partial class A;", "SW0004", "Log(\" \")", "empty")]
    [InlineData("[Log(null!)] partial class A;", "SW0004", "Log(null!)", "empty")]
    [InlineData("[Log(Member = \"a b\")] partial class A;", "SW0004", "Log(Member", "not a C# identifier")]
    [InlineData("[Log(\"a\", RuntimeType = true)] partial class A;", "SW0004", "Log(", "Remove one")]
    [InlineData("partial class A { [Log(Member = \"Q\")] partial ILogger P { get; } }", "SW0004", "Log(", "rename the property")]
    [InlineData("[Log(RuntimeType = true)] static partial class A;", "SW0005", "Log(", "is static")]
    [InlineData("[Log(RuntimeType = true)] partial struct A;", "SW0005", "Log(", "is a struct")]
    [InlineData("partial class A { [Log(RuntimeType = true)] static partial ILogger P { get; } }", "SW0005", "Log(", "is static")]
    [InlineData("[Log] file partial class A;", "SW0006", "Log", "'A' is visible in its own file")]
    [InlineData("file partial class O { [Log] partial class A; }", "SW0006", "Log", "'O' is visible in its own file")]
    public void A_misuse_is_one_error_that_names_place_and_cause(string source, string id, string place, string cause)
    {
        var error = Assert.Single(Build.Of(source).Diagnostics());

        Assert.Equal((id, DiagnosticSeverity.Error), (error.Id, error.Severity));
        Assert.StartsWith(place, error.Location.SourceTree.GetText().ToString(error.Location.SourceSpan));
        Assert.Contains(cause, error.GetMessage());
    }
}
