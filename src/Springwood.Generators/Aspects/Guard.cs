using System.Collections.Immutable;
using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>The two things that keep an assembly's code from running without its advice.</summary>
internal sealed record Guard(string Assembly, bool HasAdvice, ulong Hash)
{
    public static Guard? Of(ImmutableArray<AdvisedType> types, Compilation compilation) =>
        compilation.GetTypeByMetadataName(MdcPushes.AspectName) is null ? null : new(
            compilation.AssemblyName ?? "", types.Any(type => type.HasAdvice),
            types.Aggregate(0UL, (hash, type) => hash ^ type.Hash));

    public static void Write(SourceProductionContext output, Guard? guard)
    {
        if (guard is null)
        {
            return;
        }

        var writer = new SourceWriter();
        writer.Open($"namespace {WrapperEmitter.Namespace}");
        writer.Line(
            "// Hot reload would apply an edited method as the compiler made it, without its advice. It cannot change this "
            + "value,");
        writer.Line("// so such an edit restarts the program.");
        writer.Line($"internal enum AdvisedCode : ulong {{ Hash = 0x{guard.Hash:X16} }}");
        if (guard.HasAdvice)
        {
            writer.Line();
            writer.Line("[global::System.Diagnostics.CodeAnalysis.ExcludeFromCodeCoverage]");
            writer.Open("internal static class WeavingGuard");
            writer.Line("// The build step empties this.");
            writer.Line("[global::System.Runtime.CompilerServices.ModuleInitializer]");
            writer.Line(
                $"internal static void Check() => throw "
                + $"{WrapperEmitter.Weaving}.NotWoven({SourceWriter.Literal(guard.Assembly)});");
        }

        writer.CloseAll();
        output.AddSource("AdviceGuard.g.cs", writer.ToSource());
    }
}
