using System.Text.Json;
using Springwood.Events;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Levels, in the shape of Spring Boot Actuator's <c>loggers</c> endpoint, with a <c>source</c> added to each.</summary>
internal sealed class LevelsApi(LogEngine engine, Changes changes)
{
    private const string Configured = "configuredLevel";

    public Task ListAsync(HttpContext context) => JsonAnswer.WriteAsync(context, json =>
    {
        json.WriteTexts("levels", Enum.GetValues<LogLevel>().Reverse().Select(LevelNames.Of));
        json.WriteStartObject("loggers");
        foreach (var logger in engine.GetLevels())
        {
            json.WriteStartObject(logger.Name);
            Write(json, logger);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteStartObject("groups");
        json.WriteEndObject();
    });

    public Task GetAsync(HttpContext context)
    {
        var logger = engine.GetLevel(NameIn(context));
        if (engine.GetLevels().Any(known => known.Name == logger.Name))
        {
            return JsonAnswer.WriteAsync(context, json => Write(json, logger));
        }

        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }

    public void Set(HttpContext context, JsonElement body)
    {
        Changes.AllowOnly(
            body, $"Send {{\"{Configured}\": \"DEBUG\"}}, or null to clear it.", Configured, "effectiveLevel", "source");
        var name = NameIn(context);
        var level = Changes.Level(body, Configured);
        engine.SetLevel(name, level);
        changes.Log(
            context,
            level is null ? $"cleared the level of {name}" : $"set the level of {name} to {LevelNames.Of(level.Value)}");
    }

    private static string NameIn(HttpContext context) => (string)context.Request.RouteValues["name"]!;

    private static void Write(Utf8JsonWriter json, LoggerLevel logger)
    {
        json.WriteString(Configured, logger.Configured is { } level ? LevelNames.Of(level) : null);
        json.WriteString("effectiveLevel", LevelNames.Of(logger.Effective));
        json.WriteString("source", logger.Source);
    }
}
