namespace Springwood.Context;

/// <summary>Lets whoever runs an outermost unit, such as a web framework, see its failures before they are logged.</summary>
internal interface IFailureReview : IUnitFeature
{
    /// <summary>Returns the level to log the exception at. An error id that this gives the exception is on the event.</summary>
    LogLevel Review(MdcUnit unit, string loggerName, LogLevel level, Exception exception);

    /// <summary>The HTTP status with which the exception would be answered, or null if it has none of its own.</summary>
    int? StatusOf(Exception exception);
}
