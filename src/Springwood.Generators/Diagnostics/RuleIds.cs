namespace Springwood.Generators.Diagnostics;

/// <summary>The ids of the compiler diagnostics. The code fixes compile this file too.</summary>
internal static class RuleIds
{
    public const string MissingPartial = "SW0001";
    public const string MemberClash = "SW0002";
    public const string BadProperty = "SW0003";
    public const string BadArgument = "SW0004";
    public const string NoRuntimeType = "SW0005";
    public const string FileLocalType = "SW0006";
    public const string ScopeSpansYield = "SW0007";
    public const string DiscardedScope = "SW0008";
    public const string ExposedSecret = "SW0009";
    public const string IdleAttribute = "SW0010";
    public const string LoggerField = "SW0011";
    public const string NotAdvisable = "SW0101";
    public const string BadAspect = "SW0102";
    public const string IdlePointcut = "SW0103";
    public const string NoDecorator = "SW0104";
    public const string IdleMdc = "SW0105";
    public const string BadCacheKey = "SW0110";
    public const string UnmatchedEviction = "SW0111";
    public const string IdlePart = "SW0209";
    public const string NotRemote = "SW0301";

    /// <summary>The diagnostic property that holds a member name which is still free.</summary>
    public const string FreeNameProperty = "FreeName";
}
