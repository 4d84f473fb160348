using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>Tells the application's frames from those of .NET and of well-known libraries, by their namespaces.</summary>
internal static partial class OwnFrames
{
    private static readonly HashSet<string> Libraries =
    [
        "System", "Microsoft", "Internal", "Interop", "Springwood", "Npgsql", "MySqlConnector", "MySql", "Oracle", "SQLitePCL",
        "Dapper", "MongoDB", "StackExchange", "RabbitMQ", "Confluent", "MassTransit", "MediatR", "Polly", "Quartz", "Hangfire",
        "Grpc", "Google", "Amazon", "Azure", "Newtonsoft", "Serilog", "NLog", "OpenTelemetry", "Sentry", "Autofac", "Castle",
        "AutoMapper", "FluentValidation", "Refit", "Swashbuckle", "MailKit", "Xunit", "NUnit", "java", "javax", "jdk", "sun",
    ];

    /// <summary>A frame with no class is one that .NET has made at run time.</summary>
    public static bool Include(string frame) =>
        frame.AsSpan().IndexOfAny('.', '(') is > 0 and var end && frame[end] == '.' && !Libraries.Contains(frame[..end]);

    /// <summary>
    /// The class and method alone, without what changes from build to build: line numbers and the compiler's numbers.
    /// </summary>
    public static string MethodOf(string frame) => CompilersNumbers().Replace(frame.Split('(', 2)[0], "");

    [GeneratedRegex(@"(?<=__|DisplayClass|\|)[0-9]+(_[0-9]+)?")]
    private static partial Regex CompilersNumbers();
}
