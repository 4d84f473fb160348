namespace Springwood.Logging.Layouts;

/// <summary>A JSON layout with decorators, or with text before or after each object.</summary>
internal sealed class DecoratedJsonLayout(
    LogLayout json, JsonRewriter? rewriter, LogEncoder? prefix, LogEncoder? suffix, string lineEnd)
    : LogLayout
{
    /// <summary>The layout of the object itself.</summary>
    public LogLayout Json => json;

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        prefix?.Encode(logEvent, output);
        int start = output.Length;
        json.Format(logEvent, output);
        rewriter?.Rewrite(output, start);
        suffix?.Encode(logEvent, output);
        output.Append(lineEnd);
    }
}
