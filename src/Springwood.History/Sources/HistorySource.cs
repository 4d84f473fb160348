namespace Springwood.History;

/// <summary>One of the places that a search reads.</summary>
internal sealed record HistorySource(ILogHistory History)
{
    /// <summary>Set if it reads this service's own files.</summary>
    public OwnFiles? Files { get; init; }

    /// <summary>Takes credentials out of the text of a failure.</summary>
    public Func<string, string> Scrub { get; init; } = static text => text;

    /// <summary>Why it may lack events that were logged, if it may.</summary>
    public string? Caveat { get; init; }

    /// <summary>Why its stories may have holes, if it is given only some events and no other source has all.</summary>
    public string? Selection { get; init; }
}
