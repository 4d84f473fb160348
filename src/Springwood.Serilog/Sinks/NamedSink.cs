using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Serilog.Configuration;

namespace Springwood.SerilogBridge;

/// <summary>
/// A sink that a file or a setting names. Serilog passes over a wrong name in silence, so the names are checked here.
/// </summary>
internal static class NamedSink
{
    private const string Reflects = "A sink is found by its name. In a trimmed application, add it in C#.";

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A sink that has been trimmed is reported.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "A sink that has been trimmed is reported.")]
    public static Appender Create(PluginSettings settings)
    {
        string sink = settings.RequiredText("sink");
        string assembly = settings.Text("using") ?? $"Serilog.Sinks.{sink}";
        var arguments = settings.NamedValues("arg");
        Dictionary<string, string> pairs = new() { ["using:sink"] = assembly };

        // The tool does not have the application's sinks.
        if (sink.Length > 0 && !settings.IsCheck && Find(settings, assembly, sink, [.. arguments.Keys]) is { } method)
        {
            pairs[$"write-to:{method.Name}"] = "";
            foreach (var (name, value) in arguments)
            {
                var parameter = ParameterOf(method, name)!;
                pairs[$"write-to:{method.Name}.{parameter.Name}"] = value;
                var type = Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType;
                if (type.IsEnum && !Enum.TryParse(type, value, out _))
                {
                    settings.Error(
                        "arg", $"\"{name}\" of {settings.Title} must be one of {string.Join(", ", Enum.GetNames(type))}.");
                }
            }
        }

        return new SerilogAppender(configuration => configuration.ReadFrom.KeyValuePairs(pairs));
    }

    [RequiresUnreferencedCode(Reflects)]
    private static MethodInfo? Find(PluginSettings settings, string assembly, string sink, string[] given)
    {
        MethodInfo[] all;
        try
        {
            all =
            [
                .. Assembly.Load(assembly).GetExportedTypes().SelectMany(type => type.GetMethods()).Where(method =>
                    method.IsStatic && method.GetParameters().FirstOrDefault()?.ParameterType == typeof(LoggerSinkConfiguration)),
            ];
        }
        catch (IOException)
        {
            settings.Error(
                "sink", $"{settings.Title} needs the package {assembly}, or its assembly's name in \"using\". {Reflects}");
            return null;
        }

        var named = Array.FindAll(all, method => method.Name.Equals(sink, StringComparison.OrdinalIgnoreCase));
        if (Array.Find(named, method => Takes(method, given)) is { } found)
        {
            return found;
        }

        var forms = (named.Length > 0 ? named : all).Select(FormOf);
        settings.Error(
            "sink", $"{assembly} has no sink {sink}({string.Join(", ", given)}). It has {string.Join("; ", forms.Distinct())}.");
        return null;
    }

    private static string FormOf(MethodInfo method) =>
        $"{method.Name}({string.Join(", ", method.GetParameters().Skip(1).Select(p => p.Name + (p.IsOptional ? "?" : "")))})";

    private static bool Takes(MethodInfo method, string[] given) =>
        given.All(name => ParameterOf(method, name) is not null)
        && method.GetParameters().Skip(1).All(p => p.IsOptional || given.Contains(p.Name, StringComparer.OrdinalIgnoreCase));

    private static ParameterInfo? ParameterOf(MethodInfo method, string name) =>
        method.GetParameters().Skip(1).FirstOrDefault(p => name.Equals(p.Name, StringComparison.OrdinalIgnoreCase));
}
