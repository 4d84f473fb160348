using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Springwood.Bench.Logging;

/// <summary>
/// The time from the start of a web service's process to its first answer, with a rolling JSON file that its settings describe.
/// Each service is built from packages, as a user's is.
/// </summary>
internal static class FirstAnswerCases
{
    private const int Starts = 15;
    private const string Floor = "Floor";
    private const string Levels = """ "Logging": { "LogLevel": { "Default": "Information", "Microsoft.AspNetCore": "Warning" } } """;

    private static readonly string Root = Path.Combine(Machine.Repository, "artifacts", "first-answer");

    private static readonly Service[] Services =
    [
        new(Floor, "", "builder.Logging.ClearProviders();", Levels),
        new(
            "Serilog",
            "Serilog.AspNetCore",
            """
            Serilog.SerilogServiceCollectionExtensions.AddSerilog(builder.Services, log =>
                Serilog.ConfigurationLoggerConfigurationExtensions.Configuration(log.ReadFrom, builder.Configuration));
            """,
            """
            "Serilog": {
              "MinimumLevel": { "Default": "Information", "Override": { "Microsoft.AspNetCore": "Warning" } },
              "Enrich": [ "FromLogContext" ],
              "WriteTo": [ { "Name": "File", "Args": { "path": "logs/app.json", "rollingInterval": "Day",
                "formatter": "Serilog.Formatting.Compact.CompactJsonFormatter, Serilog.Formatting.Compact" } } ] }
            """),
        new(
            Contender.Ours,
            "Springwood.AspNetCore",
            "Springwood.SpringwoodHostExtensions.AddSpringwood(builder);",
            Levels + """
            , "Springwood": { "Logging": { "Appenders": {
              "file": { "Type": "RollingFile", "File": "logs/app.json", "Encoder": "Logstash", "MaxHistory": 31 } } } }
            """),
    ];

    public static Case Case => new(
        "first-answer",
        [new("Added before a web service's first answer, ms", "added"), new("… the whole start, ms", "ms")],
        [.. Services.Skip(1).Select(service => new Contender(service.Name, () => Measure(service)))])
    {
        Prepare = Build,
    };

    // In turns with the service that logs nothing, so that a slow moment of the machine's hits both.
    private static Sample Measure(Service service)
    {
        (double Without, double With)[] pairs = [.. Enumerable.Range(0, Starts).Select(_ => (Start(Services[0]), Start(service)))];
        double with = pairs.Select(pair => pair.With).Order().ElementAt(Starts / 2);
        return new() { ["ms"] = with, ["added"] = with - pairs.Select(pair => pair.Without).Order().ElementAt(Starts / 2) };
    }

    private static double Start(Service service)
    {
        string folder = Path.Combine(Root, service.Name, "out");
        var logs = Directory.CreateDirectory(Path.Combine(folder, "logs"));
        logs.Delete(recursive: true);
        int port = FreePort();
        long start = Stopwatch.GetTimestamp();
        using var process = Process.Start(new ProcessStartInfo(Path.Combine(folder, "Service"), ["--urls", $"http://127.0.0.1:{port}"])
        {
            WorkingDirectory = folder,
        })!;
        try
        {
            while (!Answers(port))
            {
                if (process.WaitForExit(2))
                {
                    throw new InvalidOperationException($"{service.Name} has exited.");
                }
            }

            double elapsed = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            return service.Name == Floor || logs.GetFiles().Any(HasTheLine)
                ? elapsed
                : throw new InvalidOperationException($"{service.Name} has not written its line.");
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
    }

    private static bool HasTheLine(FileInfo file)
    {
        using var reader = new StreamReader(file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadToEnd().Contains(Work.Dog, StringComparison.Ordinal);
    }

    private static bool Answers(int port)
    {
        try
        {
            using var client = new TcpClient();
            client.Connect(IPAddress.Loopback, port);
            client.GetStream().Write("GET / HTTP/1.0\r\n\r\n"u8);
            return new StreamReader(client.GetStream()).ReadLine() == "HTTP/1.1 200 OK";
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static void Build()
    {
        Directory.CreateDirectory(Root).Delete(recursive: true);
        string feed = Path.Combine(Root, "feed");
        string version = $"0.0.0-bench.{DateTime.UtcNow.Ticks}";
        foreach (string part in (string[])[".Core", ".Logging", ".Aspects", ".Components", "", ".History", ".AspNetCore"])
        {
            Dotnet.Run(
                Machine.Repository, "pack", $"src/Springwood{part}", "-o", feed, "--artifacts-path", Path.Combine(Root, "build"),
                $"-p:Version={version}", $"-p:ImageRuntimes={RuntimeInformation.RuntimeIdentifier}", "-p:RunAnalyzers=false");
        }

        // These keep the repository's own settings out.
        Array.ForEach(
            ["Directory.Build.props", "Directory.Build.targets", "Directory.Packages.props"],
            name => File.WriteAllText(Path.Combine(Root, name), "<Project />"));
        foreach (var service in Services)
        {
            string folder = Directory.CreateDirectory(Path.Combine(Root, service.Name)).FullName;
            service.WriteTo(folder, service.Name == Contender.Ours ? version : "10.0.0");
            Dotnet.Run(folder, "publish", "-o", "out", $"-p:RestoreAdditionalProjectSources={feed}");
        }
    }

    private sealed record Service(string Name, string Package, string SetUp, string Settings)
    {
        public void WriteTo(string folder, string version)
        {
            string reference = Package.Length == 0 ? "" : $"""<PackageReference Include="{Package}" Version="{version}" />""";
            File.WriteAllText(Path.Combine(folder, "appsettings.json"), $"{{{Settings}}}");
            File.WriteAllText(Path.Combine(folder, "Service.csproj"), $"""
                <Project Sdk="Microsoft.NET.Sdk.Web">
                  <PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
                  <ItemGroup>{reference}</ItemGroup>
                </Project>
                """);
            File.WriteAllText(Path.Combine(folder, "Program.cs"), $$"""
                var builder = WebApplication.CreateBuilder(args);
                {{SetUp}}
                var app = builder.Build();
                app.MapGet("/", (ILogger<Program> log) =>
                {
                    log.LogInformation("Fed {Dog}", "{{Work.Dog}}");
                    return "Fed";
                });
                app.Run();
                """);
        }
    }
}
