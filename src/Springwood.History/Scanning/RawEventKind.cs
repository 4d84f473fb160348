namespace Springwood.History;

/// <summary>What a text seems to be, by its start.</summary>
internal enum RawEventKind
{
    Unknown,
    Json,
    Console,
    TooLong,
}
