using Springwood.Generators.Emit;

namespace Springwood.Generators.Aspects;

/// <summary>What aspects mean for one of the user's types.</summary>
/// <param name="File">The name of its generated file.</param>
/// <param name="Class">The name of the class that holds its outlines.</param>
/// <param name="Outlines">One for each advised method whose wrapper the build step writes.</param>
/// <param name="Wrappers">One for each other advised method.</param>
/// <param name="Decorators">Those that its factory methods need.</param>
/// <param name="Problems">What cannot be advised.</param>
/// <param name="Pointcuts">The positions of the pointcuts that match any of its methods.</param>
/// <param name="Hash">Of the source of its advised methods and of their wrappers.</param>
internal sealed record AdvisedType(
    string File,
    string Class,
    EquatableArray<Outline> Outlines,
    EquatableArray<Wrapper> Wrappers,
    EquatableArray<Decorator> Decorators,
    EquatableArray<Problem> Problems,
    EquatableArray<int> Pointcuts,
    ulong Hash)
{
    public bool HasAdvice => Outlines.Count + Wrappers.Count > 0;
}
