using System.Globalization;

namespace Springwood.Generators.Tests;

public sealed class IdleAttributeTests
{
    [Theory]
    [InlineData("class A { [Mdc] public static int Id { get; set; } }", "only an instance property")]
    [InlineData("class A { [Mdc] public int this[int i] => i; }", "only an instance property")]
    [InlineData("class A { [Mdc] public int Id { set { } } }", "only an instance property")]
    [InlineData("class A { public A([Mdc] int id) { } }", "the property of its name")]
    [InlineData("class A([Mdc] int id) { public int Number => id; }", "the property of its name")]
    [InlineData("delegate void Feed([Mdc] int id);", "a delegate's parameter")]
    [InlineData("[AspectOrder(1), Logged] class AuditedAttribute : Attribute;", "the class is no aspect")]
    [InlineData("class A { [AliasFor(typeof(TimedAttribute))] public int Order { get; set; } }", "is no attribute")]
    [InlineData("sealed class A : Attribute { [AliasFor(typeof(TimedAttribute))] int Order { get; set; } }", "Put it there")]
    [InlineData("class B { public void M() { } } [Authorized] sealed class A : B;", "declares no method")]
    [InlineData("[Transactional] static class A { static void M() { } }", "declares no method")]
    [InlineData("class A { [NoAdvice(typeof(MdcAttribute))] public void M() { } }", "'MdcAttribute' is no aspect")]
    [InlineData("class A { [Transactional(NoRollbackFor = [typeof(IDisposable)])] void M() { } }", "'IDisposable' never matches")]
    [InlineData("class A { [Transactional(Propagation.Mandatory, TimeoutSeconds = 5)] void M() { } }", "Propagation.Mandatory")]
    [InlineData("class A { [Transactional(Propagation = Propagation.Suppress, RollbackFor = [])] void M() { } }", "RollbackFor")]
    [InlineData("class A { [Transactional(TimeoutSeconds = -1)] void M() { } }", "TimeoutSeconds is negative")]
    [InlineData("class A { [Timed(WarnAfterMilliseconds = -1)] void M() { } }", "WarnAfterMilliseconds is negative")]
    public void An_attribute_that_can_have_no_effect_is_a_warning_that_says_why(string source, string cause)
    {
        var warning = Assert.Single(Build.WithAspects(source).Diagnostics());

        Assert.Equal(("SW0010", DiagnosticSeverity.Warning), (warning.Id, warning.Severity));
        Assert.Contains(cause, warning.GetMessage(CultureInfo.InvariantCulture));
    }

    [Theory]
    [InlineData("record A([Mdc] int Id);")]
    [InlineData("class A { public A([Mdc] int id) => Id = id; public int Id { get; } }")]
    [InlineData("[Logged] abstract class A;")]
    [InlineData("[Logged] sealed class A { public void M() { } }")]
    [InlineData("[Logged] sealed class TAttribute : Attribute; class A { [NoAdvice(typeof(TAttribute))] public void M() { } }")]
    [InlineData("class A { [Transactional(TimeoutSeconds = 5, NoRollbackFor = [typeof(FormatException)])] void M() { } }")]
    public void One_that_may_take_effect_is_left_alone(string source) => Assert.Empty(Build.WithAspects(source).Diagnostics());
}
