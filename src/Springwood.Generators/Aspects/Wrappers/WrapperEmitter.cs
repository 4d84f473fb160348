using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>
/// Writes a wrapper: <c>Run</c>, which the advised method calls, and <c>Body</c>, which calls what it used to do.
/// </summary>
internal static class WrapperEmitter
{
    public const string Namespace = "Springwood.Generated";
    public const string Services = "global::Springwood.CompilerServices";
    public const string Weaving = Services + ".Weaving";
    public const string Hidden = "[global::System.Diagnostics.StackTraceHidden, global::System.Diagnostics.DebuggerStepThrough]";
    public const string Inline =
        "[global::System.Runtime.CompilerServices.MethodImpl("
        + "global::System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]";

    private const string Analysis = "global::System.Diagnostics.CodeAnalysis";

    public static void Write(SourceWriter writer, Wrapper wrapper)
    {
        if (wrapper.Wraps is not null)
        {
            writer.Line($"[{Services}.Wraps({wrapper.Wraps})]");
        }

        if (wrapper.IsObsolete)
        {
            writer.Line("[global::System.Obsolete]");
        }

        WriteClassAttributes(writer);
        writer.Open(
            $"{(wrapper.Host is null ? "internal" : "private")} static class "
            + $"{wrapper.Name}{wrapper.Generics.Declaration}{wrapper.Generics.Constraints}");
        WriteFields(writer, wrapper);
        writer.Line();
        WriteRun(writer, wrapper);
        writer.Line();
        writer.Line(wrapper.Forward is null ? "// The build step makes this call the method's own code." : Inline);
        writer.Line($"private static {wrapper.ReturnType} Body({Signature(wrapper)}) =>");
        writer.Line($"    {wrapper.Forward ?? $"throw {Weaving}.NotWoven(Info.DeclaringType.Assembly.GetName().Name)"};");
        writer.Line();
        CallEmitter.Write(writer, wrapper);
        writer.Close();
    }

    public static void WriteClassAttributes(SourceWriter writer)
    {
        writer.Line(Hidden);
        writer.Line($"[{Analysis}.ExcludeFromCodeCoverage]");
        writer.Line(
            $"[{Analysis}.UnconditionalSuppressMessage(\"Trimming\", \"IL2026\", Justification = \"Copies of the method's "
            + $"attributes.\")]");
    }

    /// <summary>Writes the attributes by which the next method keeps the members of these types from the trimmer.</summary>
    public static void WriteKept(SourceWriter writer, IEnumerable<string> types)
    {
        foreach (var type in types)
        {
            writer.Line($"[{Analysis}.DynamicDependency({Analysis}.DynamicallyAccessedMemberTypes.PublicProperties "
                + $"| {Analysis}.DynamicallyAccessedMemberTypes.PublicConstructorsWithInherited, typeof({type}))]");
        }
    }

    /// <summary>The expression that runs one of a wrapper's aspects on the variable <c>@new</c>.</summary>
    public static string Advise(Wrapper wrapper, WrapperAspect aspect) =>
        Advise(aspect, aspect.Creation is null ? $"@new.Self.{aspect.Field}" : aspect.Field, wrapper.Result, wrapper.IsAsync);

    /// <summary>The expression that runs the aspect in a field on the variable <c>@new</c>, of the type <c>Call</c>.</summary>
    public static string Advise(WrapperAspect aspect, string field, string result, bool isAsync)
    {
        var suffix = isAsync ? "Async" : "";
        var invoke = $"Invoke{suffix}<Call, {result}>";
        return $"{Weaving}.IsOff({field}) ? @new.Proceed{suffix}() : " + aspect.Style switch
        {
            AdviceStyle.Hooks => $"{Services}.Hooks.{invoke}({field}, @new)",
            AdviceStyle.StaticAround => $"{aspect.Type}.{invoke}(@new)",
            _ => $"{field}.{invoke}(@new)",
        };
    }

    private static void WriteFields(SourceWriter writer, Wrapper wrapper)
    {
        var made = wrapper.Aspects.Where(aspect => aspect.Creation is not null).ToList();
        foreach (var aspect in made)
        {
            writer.Line($"private static readonly {aspect.Type} {aspect.Field} = {aspect.Creation};");
        }

        var end = $") {{ Aspects = [{string.Join(", ", made.Select(aspect => aspect.Field))}] }};";
        writer.Line("private static readonly global::Springwood.AdvisedMethod Info = new(");
        for (var i = 0; i < wrapper.Description.Count; i++)
        {
            writer.Line($"    {wrapper.Description[i]}{(i + 1 < wrapper.Description.Count ? "," : end)}");
        }
    }

    private static void WriteRun(SourceWriter writer, Wrapper wrapper)
    {
        WriteKept(writer, wrapper.Kept);
        writer.Line(Inline);
        writer.Open($"internal static {wrapper.ReturnType} Run({Signature(wrapper)})");
        foreach (var parameter in wrapper.Parameters.Where(p => p.Modifier == "out "))
        {
            writer.Line($"global::System.Runtime.CompilerServices.Unsafe.SkipInit(out {parameter.Identifier});");
        }

        IEnumerable<string> self = wrapper.Self is null
            ? []
            : [wrapper is { SelfIsStruct: true, IsAsync: false } ? "ref @this" : "@this"];
        var arguments = self.Concat(wrapper.Parameters.Select(p => (p.IsReference ? "ref " : "") + p.Identifier));
        var call = $"new Call({string.Join(", ", arguments)})";
        var advise = Advise(wrapper, wrapper.Aspects[0]);
        if (wrapper.Item is null)
        {
            writer.Line($"var @new = {call};");
            writer.Line(wrapper.Kind switch
            {
                ReturnKind.Void => $"_ = {advise};",
                ReturnKind.Task or ReturnKind.TaskOfValue => $"return ({advise}).AsTask();",
                ReturnKind.ValueTask => $"return {Weaving}.WithoutResult({advise});",
                _ => $"return {advise};",
            });
        }
        else
        {
            writer.Line($"var @base = {call};");
            var suffix = wrapper.Kind >= ReturnKind.AsyncEnumerable ? "Async" : "";
            writer.Open($"return {Services}.Enumeration<{wrapper.Item}>.Of{suffix}(@foreach =>");
            writer.Line("var @new = @base with { Items = @foreach };");
            writer.Line($"return {advise};");
            writer.Close(wrapper.Kind switch
            {
                ReturnKind.Enumerator => ").GetEnumerator();",
                ReturnKind.AsyncEnumerator => ").GetAsyncEnumerator();",
                _ => ");",
            });
        }

        writer.Close();
    }

    private static string Signature(Wrapper wrapper)
    {
        IEnumerable<string> self = wrapper.Self is null ? [] : [$"{(wrapper.SelfIsStruct ? "ref " : "")}{wrapper.Self} @this"];
        return string.Join(", ", self.Concat(wrapper.Parameters.Select(p => p.Declaration)));
    }
}
