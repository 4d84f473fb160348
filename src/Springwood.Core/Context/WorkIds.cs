using System.Buffers;

namespace Springwood.Context;

/// <summary>The context keys by which the events of one piece of work are found, and the work that it has caused.</summary>
internal static class WorkIds
{
    public const string Request = "requestId";
    public const string Run = "runId";
    public const string Message = "messageId";

    /// <summary>The id of the work that caused this one, where the two share no other.</summary>
    public const string Cause = "causeId";

    public const string CauseHeader = "X-Cause-Id";
    public const string RunHeader = "X-Run-Id";

    private const int MaxLength = 64;

    private static readonly SearchValues<char> Plain =
        SearchValues.Create("-_.:0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");

    public static string[] Keys { get; } = [Run, Request, Message];

    /// <summary>The id by which work that the current one causes refers to it. One that is secret is none.</summary>
    public static string? Current
    {
        get
        {
            var context = Flow.Context;
            foreach (string key in Keys)
            {
                if (context.GetText(key) is { } id && IsPlain(id))
                {
                    return id;
                }
            }

            return null;
        }
    }

    /// <summary>
    /// The current runId, which goes wherever the requestId goes: in a hub call that is the connection's, and tells no call from
    /// another.
    /// </summary>
    public static string? CurrentRun => Flow.Context.GetText(Run) is var id && IsPlain(id) ? id : null;

    /// <summary>Whether an id from outside is short and plain enough to be used as it is.</summary>
    public static bool IsPlain(string? id) => id?.Length is > 0 and <= MaxLength && !id.AsSpan().ContainsAnyExcept(Plain);

    /// <summary>Whether a new unit has an id, by its enrichments or by the pushes under it.</summary>
    public static bool AreIn(Frame? top, MdcUnit unit)
    {
        foreach (var entry in unit.Enrichments)
        {
            if (IsKey(entry.Key))
            {
                return true;
            }
        }

        for (var frame = top; frame is not null; frame = frame.Parent)
        {
            for (int i = 0; i < frame.Count; i++)
            {
                if (IsKey(frame[i].Key))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool IsKey(string key) => key is Request or Run or Message;
}
