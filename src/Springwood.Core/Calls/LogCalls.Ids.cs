using Springwood.CompilerServices;
using Springwood.Context;
using Springwood.Routing;

namespace Springwood;

public static partial class LogCalls
{
    private static string Identify<TLevel>(LogMessage<TLevel> message, EventId eventId, Exception? exception)
        where TLevel : struct, ILevel
    {
        string id = ErrorIds.Create();
        message.Submit(eventId, exception, id);
        return id;
    }

    private static string Identify(
        ILogger logger, LogLevel level, EventId eventId, Exception? exception, string? message,
        string member, string file, int line)
    {
        string id = ErrorIds.Create();
        Dispatch.Text(logger, level, eventId, exception, message, member, file, line, id);
        return id;
    }
}
