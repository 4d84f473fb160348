using System.Text.Json;
using Springwood.Events;
using Springwood.Logging.Diagnosis;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Levels, in the shape of Spring Boot Actuator's <c>loggers</c> endpoint, with a <c>source</c> added to each.</summary>
internal sealed class LevelsApi(LogEngine engine, Changes changes)
{
    private const string Configured = "configuredLevel";
    private const int UsualSharedMinutes = 60;

    // With those of an answer, which a client may send back.
    private static readonly string[] Members =
        [Configured, Reach.Member, "minutes", "effectiveLevel", "source", "holdsFor", "until"];

    public Task ListAsync(HttpContext context) => JsonAnswer.WriteAsync(context, json =>
    {
        var reach = new Reach(engine, context);
        reach.WriteInstances(json);
        json.WriteTexts("levels", Enum.GetValues<LogLevel>().Reverse().Select(LevelNames.Of));
        json.WriteStartObject("loggers");
        foreach (var logger in engine.GetLevels())
        {
            json.WriteStartObject(logger.Name);
            Write(json, logger, reach);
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
            return JsonAnswer.WriteAsync(context, json => Write(json, logger, new Reach(engine, context)));
        }

        context.Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }

    /// <summary>Sets the level of the logger that the route names, or else the body, which can name any.</summary>
    public async Task Set(HttpContext context, JsonElement body)
    {
        string? inRoute = context.Request.RouteValues["name"] as string;
        Changes.AllowOnly(
            body,
            $"Send {{\"{Configured}\": \"DEBUG\"}}, or null to clear it.",
            inRoute is null ? [.. Members, "name"] : Members);
        string name = (inRoute ?? Changes.Text(body, "name"))?.Trim() is { Length: > 0 } given
            ? given
            : throw new FormatException("A level needs the \"name\" of a logger, or ROOT.");
        var level = Changes.Level(body, Configured);
        string change = level is null
            ? $"cleared the level of {name}"
            : $"set the level of {name} to {LevelNames.Of(level.Value)}";
        var reach = new Reach(engine, context);
        if (Reach.IsForAll(body))
        {
            double minutes = Reach.Minutes(body, UsualSharedMinutes);
            await reach.ShareAsync(LoggerNames.Normalize(name), null, null, level, minutes);
            string duration = level is null ? "" : FormattableString.Invariant($" for {minutes} minutes");
            changes.Log(context, $"{change} on all instances{duration}");
            return;
        }

        if (Changes.Text(body, "minutes") is not null)
        {
            throw new FormatException("Only a level for all instances takes \"minutes\". This one lasts until the process ends.");
        }

        if (level is null && SharedLevelOf(name) is not null)
        {
            throw new FormatException($"The level of {name} is set for all instances. Clear it with \"scope\": \"all\".");
        }

        engine.SetLevel(name, level);
        reach.NoteLocalChange();
        changes.Log(context, change);
    }

    private static string NameIn(HttpContext context) => (string)context.Request.RouteValues["name"]!;

    private bool IsSetHere(string name) => engine.Live.Levels.ContainsKey(LoggerNames.Normalize(name));

    private SharedLevel? SharedLevelOf(string name) =>
        IsSetHere(name) ? null : Array.Find(engine.Live.SharedLevels, level => level.Logger == LoggerNames.Normalize(name));

    private void Write(Utf8JsonWriter json, LoggerLevel logger, Reach reach)
    {
        json.WriteString(Configured, logger.Configured is { } level ? LevelNames.Of(level) : null);
        json.WriteString("effectiveLevel", LevelNames.Of(logger.Effective));
        json.WriteString("source", logger.Source);
        var shared = SharedLevelOf(logger.Name);
        if (shared is not null || IsSetHere(logger.Name))
        {
            reach.Write(json, shared?.Id, shared?.Until);
        }
    }
}
