namespace Springwood.Generators.Tests;

public sealed class LogGeneratorTests
{
    private const string Say = """public static void Say() => Log.Info("hi");""";

    [Theory]
    [InlineData("[Log] partial class A { SAY }", "A", "A")]
    [InlineData("namespace N.M; [Log] public static partial class A { SAY }", "N.M.A", "N.M.A")]
    [InlineData("[Log] partial record A(int X) { SAY }", "A", "A")]
    [InlineData("[Log] readonly ref partial struct A { SAY }", "A", "A")]
    [InlineData("[Log] readonly partial record struct A(int X) { SAY }", "A", "A")]
    [InlineData("partial struct O<T> where T : struct { [Log] public partial class A<U> where U : new() { SAY } }",
        "O<int>.A<object>", "O.A")]
    [InlineData("partial interface I<T> { [Log] public partial class A { SAY } }", "I<int>.A", "I.A")]
    [InlineData("partial interface I<in T, out U> { [Log] private static partial ILogger Log { get; } SAY }", "I<int, int>", "I")]
    [InlineData("namespace @event.@int; [Log] partial class @class<@void> { SAY }", "@event.@int.@class<int>", "event.int.class")]
    [InlineData("[Log] partial class @record { SAY }", "@record", "record")]
    [InlineData("[Log] partial class Größe { SAY }", "Größe", "Größe")]
    [InlineData("[Log] partial class Ab { SAY } [Log] partial class AB; [Log] partial class Ab<T>;", "Ab", "Ab")]
    [InlineData("partial class A { SAY } [Log] partial class A; partial class A;", "A", "A")]
    [InlineData("""[Log("a \"b\"\\")] partial class A { SAY }""", "A", "a \"b\"\\")]
    [InlineData("""partial class A { [Log("audit")] internal static partial ILogger Log { get; } SAY }""", "A", "audit")]
    [InlineData("namespace N; [Log] partial class A { SAY } class Microsoft; class Springwood; class System;", "N.A", "N.A")]
    [InlineData("namespace N; class B<T>; [Log(typeof(B<int>))] partial class A { SAY }", "N.A", "N.B")]
    [InlineData(
        "[Log] class ServiceAttribute : Attribute; [Service] partial class A { SAY } [Obsolete] partial class B;", "A", "A")]
    [InlineData("[Log] partial class ServiceAttribute : Attribute; partial class A { SAY } [Service] partial class A;", "A", "A")]
    [InlineData("""[Log("x")] class InAttribute : Attribute; [In] class OutAttribute : Attribute; [Out] partial class A { SAY }""", "A", "x")]
    [InlineData("""[Log("x")] class ServiceAttribute : Attribute; [Service, Log("own")] partial class A { SAY }""", "A", "own")]
    [InlineData(
        """
        [Log] class AreaAttribute(string area) : Attribute { [AliasFor(typeof(LogAttribute), "Name")] public string Area => area; }
        [Area("audit")] partial class A { SAY }
        """,
        "A",
        "audit")]
    public void A_logger_is_named_after_its_type_or_as_asked(string source, string type, string name) =>
        Assert.Equal([name], LoggersOf($"{type}.Say();", source.Replace("SAY", Say)));

    [Fact]
    public void An_attribute_that_logs_itself_keeps_its_logger_and_asks_nothing_of_its_users() =>
        Assert.Equal(["FilterAttribute", "base"], LoggersOf("FilterAttribute.Say(); B.Say();", """
            [Log] partial class FilterAttribute : Attribute { public static void Say() => Log.Info("a"); }
            [Log] partial class TagAttribute : Attribute;
            [Filter, Tag] class A;
            class Base { protected static ILogger Log { get; } = Loggers.Get("base"); }
            [Filter, Tag] partial class B : Base { public static void Say() => Log.Info("b"); }
            """));

    [Fact]
    public void Member_renames_the_logger_and_frees_the_name_for_a_nested_class() =>
        Assert.Equal(["A", "B"], LoggersOf("A.Log.Say(); B.Say();", """
            [Log(Member = "Logger")] partial class A { public static class Log { public static void Say() => Logger.Info("a"); } }
            [Log(Member = "event")] partial class B { public static void Say() => @event.Info("b"); }
            """));

    [Fact]
    public void Partial_properties_take_any_modifiers() =>
        Assert.Equal(["B", "x", "A", "S", "y"], LoggersOf("new B().Say(); new S().One.Info(\"\"); new S().Two.Info(\"\");", """
            partial class A
            {
                [Log] public virtual partial ILogger One { get; }
                [Log("x")] protected internal partial ILogger? Two { get; }
                [Log] private protected static partial ILogger @int { get; }
            }
            partial class B : A
            {
                [Log] public sealed override partial ILogger One { get; }
                public void Say() { One.Info(""); Two!.Info(""); @int.Info(""); }
            }
            partial struct S
            {
                [Log] public readonly partial ILogger One { get; }
                [Log("y")] public partial ILogger Two { get; }
            }
            """));

    [Fact]
    public void RuntimeType_names_the_logger_after_the_object() =>
        Assert.Equal(["N.Dog", "N.Dog", "N.Cat", "N.Cat", "N.Cat", "N.Fish"], LoggersOf(
            "new N.Dog<int>().Say(); new N.Cat().Say(); N.Cat.Own(); new N.Fish().Say();", """
            namespace N;
            [Log(RuntimeType = true)] abstract partial class Animal
            {
                [Log(RuntimeType = true)] private partial ILogger Other { get; }
                public void Say() { Log.Info(""); Other.Info(""); }
            }
            class Dog<T> : Animal;
            [Log] partial class Cat : Animal { public static void Own() => Log.Info(""); }
            [Log(RuntimeType = true)] sealed partial record Fish { public void Say() => Log.Info(""); }
            """));

    [Fact]
    public void Static_initializers_can_use_the_logger_in_any_file() =>
        Assert.Equal(["A", "A"], LoggersOf(
            "A.First.Info(\"\"); A.Last.Info(\"\");",
            "partial class A { public static readonly ILogger First = Log; }",
            "[Log] partial class A { public static readonly ILogger Last = Log; }"));

    [Fact]
    public void A_logger_changes_neither_size_nor_equality() =>
        Assert.Equal((4, true), Build.Of("""
            [Log] partial record struct S(int X) { [Log] public partial ILogger Own { get; } }
            partial record R(int X) { [Log(RuntimeType = true)] public partial ILogger Own { get; } }
            public static class Program
            {
                public static unsafe object Run()
                {
                    var used = new R(1);
                    return (sizeof(S), used.Own is not null && used == new R(1));
                }
            }
            """).Run());

    [Fact]
    public void The_attribute_on_two_parts_does_not_cost_other_types_their_logger()
    {
        var build = Build.Of(
            "[Log] partial class A; [Log] partial class B { SAY }".Replace("SAY", Say), "[Log] partial class A;");

        Assert.Equal("CS0579", Assert.Single(build.Diagnostics()).Id);
    }

    [Fact]
    public void An_unrelated_edit_generates_nothing_anew()
    {
        const string Source = """
            record Dog([Mdc] string Name);
            [Log] partial class A { [Log("x")] partial ILogger X { get; } void M(Dog dog) => Log.Info($"{dog:json}"); }
            """;

        var edited = Build.Of(Source, "class Other;").Edit(1, "class Other { int _x; }").Edit(0, "// moved\n" + Source);

        Assert.Equal(4, edited.Result.GeneratedTrees.Length);
        Assert.All(edited.Result.Results, generator => Assert.All(
            generator.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs),
            output => Assert.Equal(IncrementalStepRunReason.Cached, output.Reason)));
    }

    private static string[] LoggersOf(string statements, params string[] sources)
    {
        var build = Build.Of([.. sources, $"public static class Program {{ public static void Run() {{ {statements} }} }}"]);
        using var logs = LogCapture.Start();
        build.Run();
        return [.. logs.Events.Select(each => each.LoggerName)];
    }
}
