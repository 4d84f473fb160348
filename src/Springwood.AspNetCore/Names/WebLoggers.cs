namespace Springwood.AspNetCore;

/// <summary>The names of this package's loggers. Users set levels by them.</summary>
internal static class WebLoggers
{
    public const string Setup = "Springwood.Web";
    public const string Requests = "Springwood.Web.Requests";
    public const string Diagnostics = Logging.Diagnosis.LoggerNames.Audit;
    public const string Errors = "Springwood.Web.Errors";
}
