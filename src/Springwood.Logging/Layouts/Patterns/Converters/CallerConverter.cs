namespace Springwood.Logging.Layouts;

/// <summary><c>%caller</c>. The stack is not walked, so there is one line whatever depth is asked for.</summary>
internal sealed class CallerConverter(Predicate<LogEvent>? isWanted) : PatternConverter
{
    private readonly FileConverter _file = new();

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        if (isWanted?.Invoke(logEvent) == false)
        {
            return;
        }

        if (logEvent.CallerMember is { } member)
        {
            output.Append("Caller+0\t at "u8);
            logEvent.WriteText(output, logEvent.LoggerName);
            output.Append((byte)'.');
            output.Append(member);
            output.Append((byte)'(');
            _file.Format(logEvent, output);
            output.Append((byte)':');
            output.AppendFormatted(logEvent.CallerLine);
            output.Append((byte)')');
        }
        else
        {
            output.Append("?#?:?"u8);
        }

        output.Append(Environment.NewLine);
    }
}
