namespace Springwood.Context;

/// <summary>Lets whoever runs an outermost unit, such as a web framework, see its failures before they are logged.</summary>
internal interface IFailureReview : IUnitFeature
{
    /// <summary>Returns the level to log the exception at. An error id that this gives the exception is on the event.</summary>
    LogLevel Review(MdcUnit unit, string loggerName, LogLevel level, Exception exception);
}
