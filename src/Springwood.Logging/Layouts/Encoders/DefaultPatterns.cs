namespace Springwood.Logging.Layouts;

/// <summary>Spring Boot's layouts with the context added, for an appender that has no encoder.</summary>
internal static class DefaultPatterns
{
    private const string Time = "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX}";

    public static string Console { get; } =
        $"%clr({Time}){{faint}} %clr(%5p) %clr({Environment.ProcessId}){{magenta}} "
        + "%clr(--- %esb{APPLICATION_NAME}[%15.15t]){faint} "
        + "%clr(%-40.40logger{39}){cyan} %clr(:){faint} %m%clr(%context){faint}%n%wEx";

    public static string File { get; } =
        $"{Time} %5p {Environment.ProcessId} --- %esb{{APPLICATION_NAME}}[%t] %-40.40logger{{39}} : %m%context%n%wEx";
}
