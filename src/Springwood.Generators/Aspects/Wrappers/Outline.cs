using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>What the build step must know to write a method's wrapper itself. Types and expressions are C# text.</summary>
internal sealed record Outline
{
    public required string Name { get; init; }

    /// <summary>The name of the method's type in metadata.</summary>
    public required string Type { get; init; }

    /// <summary>The method's name in metadata.</summary>
    public required string Method { get; init; }

    public required bool IsStatic { get; init; }

    public required bool IsAsync { get; init; }

    public required string ReturnType { get; init; }

    /// <summary>The declarations of the method's parameters, with commas between them.</summary>
    public required string Parameters { get; init; }

    public required EquatableArray<WrapperAspect> Aspects { get; init; }

    /// <summary>The attributes of the method, of its result and of each parameter: a collection expression, or empty.</summary>
    public required EquatableArray<string> Attributes { get; init; }

    /// <summary>Types whose members must survive trimming.</summary>
    public required EquatableArray<string> Kept { get; init; }
}
