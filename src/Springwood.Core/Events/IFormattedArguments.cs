namespace Springwood.Events;

/// <summary>A state whose arguments are the texts of objects, to which a later rule may have to be applied.</summary>
internal interface IFormattedArguments
{
    /// <summary>What each argument was made of, in their order.</summary>
    IReadOnlyList<object?> Origins { get; }
}
