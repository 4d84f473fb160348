namespace Springwood.Logging.Layouts;

/// <summary><c>%nopex</c>: stands in for the exception, so that the layout does not add it.</summary>
internal sealed class NoExceptionConverter : PatternConverter
{
    public override bool HandlesException => true;

    internal override ConverterInput Input => ConverterInput.None;

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
    }
}
