namespace Springwood.Components;

/// <summary>Whether a component is in or out, why, and which others that depends on.</summary>
internal sealed class Inclusion
{
    public bool IsOut { get; private set; }

    /// <summary>What each condition said, for the report.</summary>
    public List<string> Reasons => field ??= [];

    /// <summary>The component that has its factory method, or that imports it.</summary>
    public ComponentDefinition? Owner { get; set; }

    /// <summary>The components besides its owner that import it. It is in while any of them is.</summary>
    public List<ComponentDefinition> OtherImporters => field ??= [];

    /// <summary>Notes what a condition said. One that is not met takes the component out for good.</summary>
    public void Note(bool isMet, string reason)
    {
        IsOut |= !isMet;
        Reasons.Add(reason);
    }

    public void LeaveOut(string reason) => Note(isMet: false, reason);
}
