namespace Springwood.History;

/// <summary>Weighs an event, for the limits on what a search holds.</summary>
internal static class EntrySize
{
    /// <summary>Roughly its characters.</summary>
    public static long Of(LogEntry entry) =>
        entry.Message.Length + (long)(entry.Exception?.Length ?? 0) + (entry.Json?.Length ?? 0)
        + entry.Fields.Sum(field => (long)field.Key.Length + field.Value.Length);
}
