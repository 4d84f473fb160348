namespace Springwood.Logging.Appenders;

/// <summary>Takes events and does nothing with them.</summary>
internal sealed class NopAppender : Appender, IBuiltInAppender
{
    protected override bool IsThreadSafe => true;

    /// <summary>Stands in for the appenders that only keep events for Java code to read.</summary>
    public static NopAppender InPlaceOfList(PluginSettings settings)
    {
        settings.SkipRest();
        settings.Warn(null, $"{settings.Title} keeps events for Java code to read, so here it discards them. "
            + "In a test, use LogCapture; elsewhere, write an Appender.");
        return new NopAppender();
    }

    /// <summary>Stands in for an appender whose package is missing. That is an error only if a logger writes to it.</summary>
    public static NopAppender InPlaceOfPackage(PluginSettings settings)
    {
        settings.SkipRest();
        return new NopAppender();
    }

    public AppenderFacts Describe() => new("discards");

    protected override void Append(LogEvent logEvent)
    {
    }
}
