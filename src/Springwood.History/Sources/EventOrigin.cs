namespace Springwood.History;

/// <summary>Hashes of the work and the instance that an event is of. Each is 0 where a store has not kept it.</summary>
internal readonly record struct EventOrigin(int Request, int Run, int Message, int Instance)
{
    public static EventOrigin Of(LogEntry entry)
    {
        // JSON may have a name of the user's or the host's in that place, where memory and a table have the engine's.
        bool isJson = entry.Json is not null || entry.StringKeys.Count > 0;
        return new(
            HashOf(entry.Find(IdKeys.Request)),
            HashOf(entry.Find(IdKeys.Run)),
            HashOf(entry.Find(IdKeys.Message)),
            HashOf(isJson ? null : entry.Find(FieldCondition.InstanceKey) ?? entry.Instance));
    }

    public bool MayBe(EventOrigin other) =>
        Agree(Request, other.Request) && Agree(Run, other.Run)
        && Agree(Message, other.Message) && Agree(Instance, other.Instance);

    private static bool Agree(int one, int other) => one == other || one == 0 || other == 0;

    private static int HashOf(string? name) => name?.GetHashCode(StringComparison.Ordinal) ?? 0;
}
