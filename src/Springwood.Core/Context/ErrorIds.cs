namespace Springwood.Context;

/// <summary>Ids that a user can be shown, and that find the event of a failure.</summary>
internal static class ErrorIds
{
    public const string Key = "errorId";

    public static string Create() => Random.Shared.GetHexString(16, lowercase: true);

    /// <summary>
    /// The id of an exception in the current work. From now on, each event that logs it carries the id. A wrapper and its causes
    /// are one failure, so they share it.
    /// </summary>
    public static string For(Exception exception)
    {
        var record = ExceptionContext.RecordOf(exception);
        var causes = ExceptionContext.RecordsOfCauses(exception).ToList();
        string id;
        lock (record)
        {
            id = record.ErrorId ??= causes.Find(cause => cause.ErrorId is not null)?.ErrorId ?? Create();
        }

        foreach (var cause in causes)
        {
            lock (cause)
            {
                cause.ErrorId ??= id;
            }
        }

        return id;
    }

    public static void Assign(Exception exception, string id) => ExceptionContext.RecordOf(exception).ErrorId = id;
}
