using Springwood.Generators.Emit;
using static Springwood.Generators.Aspects.WrapperEmitter;

namespace Springwood.Generators.Aspects;

/// <summary>
/// Writes the outlines of a type's methods, and what their wrappers need that only the compiler can bind: the methods that make
/// an aspect, run one, or make attributes. The wrappers share each of those.
/// </summary>
internal sealed class OutlineEmitter(SourceWriter writer)
{
    private readonly Dictionary<(string Head, string Tail), string> _shared = [];

    public void Write(string className, IEnumerable<Outline> outlines)
    {
        writer.Open($"namespace {Namespace}");
        WriteClassAttributes(writer);
        writer.Open($"internal abstract class {className}");
        writer.Line("// The build step puts a wrapper in the place of each abstract method.");
        foreach (var outline in outlines)
        {
            Write(outline);
        }

        writer.CloseAll();
    }

    private void Write(Outline outline)
    {
        var aspects = string.Join(",", outline.Aspects.Select(ShareFactory));
        var advice = string.Join(",", outline.Aspects.Select(aspect => ShareAdvice(aspect, outline.IsAsync)));
        var attributes = string.Join(",", outline.Attributes.Select(ShareAttributes));
        WriteKept(writer, outline.Kept);
        writer.Line($"[{Services}.OutlineAttribute({SourceWriter.Literal(outline.Type)}, {SourceWriter.Literal(outline.Method)}, "
            + $"{(outline.IsStatic ? "true" : "false")}, \"{aspects}\", \"{advice}\", \"{attributes}\")]");
        writer.Line($"internal abstract {outline.ReturnType} {outline.Name}({outline.Parameters});");
    }

    private string ShareFactory(WrapperAspect aspect) =>
        Share($"private static {aspect.Type}", "Aspect", $"() => {aspect.Creation}");

    private string ShareAttributes(string attributes) =>
        attributes.Length == 0 ? "" : Share("private static global::System.Attribute[]", "Attributes", $"() => {attributes}");

    private string ShareAdvice(WrapperAspect aspect, bool isAsync)
    {
        var result = isAsync ? "global::System.Threading.Tasks.ValueTask<T>" : "T";
        var face = isAsync ? "IAsyncCall" : "ICall";
        return Share(
            $"{Inline} private static {result}",
            "Advise",
            $"<Call, T>({aspect.Type} aspect, Call @new) where Call : struct, global::Springwood.{face}<T> => "
                + Advise(aspect, "aspect", "T", isAsync));
    }

    /// <summary>The name of the method with that text around its name, which is written when it is first asked for.</summary>
    private string Share(string head, string stem, string tail)
    {
        if (!_shared.TryGetValue((head, tail), out var name))
        {
            name = stem + _shared.Count;
            _shared.Add((head, tail), name);
            writer.Line($"{head} {name}{tail};");
        }

        return name;
    }
}
