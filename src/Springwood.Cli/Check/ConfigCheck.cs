using Microsoft.Extensions.Configuration;
using Springwood.Logging;
using Springwood.Logging.Configuration;
using Springwood.Logging.Engine;

namespace Springwood.Cli.Check;

/// <summary>Reads and binds a configuration as a start would, starts nothing, and prints what it found.</summary>
internal sealed class ConfigCheck(Terminal terminal)
{
    private readonly Credentials _credentials = new();
    private readonly Dictionary<string, string[]> _lines = [];

    public int Run(CheckRequest request)
    {
        new Kafka.KafkaLogPart().Register();
        new Mail.MailLogPart().Register();
        new SerilogBridge.SerilogPart().Register();
        new OpenTelemetry.OpenTelemetryLogPart().Register();
        new RabbitMQ.RabbitMQLogPart().Register();
        var report = new ConfigReport();
        var sources = request.ToSources(report) with { OnVariable = _credentials.Learn };
        var config = ConfigLoader.Resolve(sources, report);
        var binding = new Binding(report, LogPlugins.Registry)
        {
            IsCheck = true,
            ServicesArePending = true,
            OnConceal = _credentials.AddFound,
        };
        var pipeline = PipelineBuilder.Build(config, binding);
        var router = new Router(pipeline, HostLevels(request.SettingsBeside() ?? sources.Options.Configuration, report));

        // Only notes, since the settings that lie beside a file need not be those of production, and --strict would fail it.
        router.Overrides().Select(message => message with { Level = StatusLevel.Note }).ToList().ForEach(report.Add);
        foreach (var (title, place) in binding.Waiting)
        {
            report.Note(place, $"{title} needs the container, so it is not checked, nor shown below.");
        }

        LearnFiles(config);
        PrintMessages(report.Messages);
        if (report.Errors == 0)
        {
            new PipelineTree(router).Lines().ForEach(line => terminal.WriteLine(_credentials.Hide(line)));
            terminal.WriteLine();
        }

        int errors = report.Messages.Count(message => message.Level == StatusLevel.Error);
        int warnings = report.Messages.Count(message => message.Level == StatusLevel.Warning);
        terminal.WriteLine($"{request.File}: " + (errors + warnings == 0 ? "OK"
            : errors == 0 ? Counts.Of(warnings, "warning")
            : warnings == 0 ? Counts.Of(errors, "error")
            : $"{Counts.Of(errors, "error")}, {Counts.Of(warnings, "warning")}"));
        return errors > 0 || (request.IsStrict && warnings > 0) ? 1 : 0;
    }

    private static List<HostRule> HostLevels(IConfiguration? settings, ConfigReport report)
    {
        try
        {
            return HostRule.Read(settings);
        }
        catch (LogConfigurationException exception)
        {
            exception.Messages.ToList().ForEach(report.Add);
            return [];
        }
    }

    private void LearnFiles(ResolvedConfig config)
    {
        _credentials.Learn(config.Root);
        foreach (var (path, bytes) in config.Files.Where(file => file.Value is not null))
        {
            _lines[path] = _credentials.LearnAndHide(ConfigText.Decode(bytes!)).Replace("\r\n", "\n").Split('\n', '\r');
        }
    }

    private void PrintMessages(IReadOnlyList<StatusMessage> messages)
    {
        foreach (var message in messages.GroupBy(m => m.Place?.Source)
            .SelectMany(file => file.OrderBy(m => (m.Place?.Line, m.Place?.Column))))
        {
            terminal.WriteLine((message with { Text = _credentials.Hide(message.Text) }).ToString());
            if (message.Place is { Line: > 0 } place
                && _lines.GetValueOrDefault(Path.GetFullPath(place.Source))?.ElementAtOrDefault(place.Line - 1) is { } line)
            {
                string[] excerpt = Excerpt.Of(_credentials.HideInPlace(line), place.Column - 1);
                terminal.WriteLine($"{place.Line,6} | {excerpt[0]}");
                terminal.WriteLine($"{"",6} | {excerpt[1]}");
            }
        }

        if (messages.Count > 0)
        {
            terminal.WriteLine();
        }
    }
}
