using System.Text.Json;
using Springwood.Events;
using Springwood.Values;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Lists, adds and ends targets.</summary>
internal sealed class TargetsApi(LogEngine engine, Changes changes)
{
    private const int UsualMinutes = 15;

    public Task ListAsync(HttpContext context) => JsonAnswer.WriteAsync(context, json =>
    {
        var reach = new Reach(engine, context);
        reach.WriteInstances(json);
        json.WriteArray("targets", engine.Targets, target =>
        {
            json.WriteString("id", target.IsConfigured ? null : target.Use.Id);
            json.WriteString("key", target.Key);
            json.WriteString("value", ValueOf(target));
            json.WriteString("level", LevelNames.Of(target.Level));
            json.WriteString("logger", target.Logger);
            json.WriteNumber("matched", target.Use.Matched);
            json.WriteString("warning", engine.WarningOf(target));
            reach.Write(json, target.Use.IsShared ? target.Use.Id : null, target.Until);
        });
    });

    public async Task Add(HttpContext context, JsonElement body)
    {
        var target = Read(body);
        double minutes = Reach.Minutes(body, UsualMinutes);
        string change = FormattableString.Invariant($"asked for {Describe(target)} for {minutes} minutes");
        if (!Reach.IsForAll(body))
        {
            engine.AddTarget(target, TimeSpan.FromMinutes(minutes));
            changes.Log(context, change);
            return;
        }

        if (SecretRules.Current?.OfName(target.Key) is not null)
        {
            throw new FormatException($"The value of {target.Key} is secret, and to share it would store or send it in clear.");
        }

        await new Reach(engine, context).ShareAsync(target.Logger ?? "", target.Key, target.Value, target.Level, minutes);
        changes.Log(context, $"{change} on all instances");
    }

    public async Task Remove(HttpContext context, JsonElement body)
    {
        string? id = Changes.Text(body, "id");
        var target = engine.Targets.FirstOrDefault(known => !known.IsConfigured && known.Use.Id == id)
            ?? throw new FormatException("No target has that \"id\". It may have ended.");
        if (target.Use.IsShared)
        {
            await new Reach(engine, context).ShareAsync(target.Logger ?? "", target.Key, target.Value, null, minutes: 0);
            changes.Log(context, $"ended {Describe(target)} on all instances");
            return;
        }

        engine.RemoveTarget(target);
        changes.Log(context, $"ended {Describe(target)}");
    }

    private static LogTarget Read(JsonElement body)
    {
        string[] members = ["key", "value", "level", "logger", "minutes", Reach.Member];
        Changes.AllowOnly(body, $"A target has {string.Join(", ", members)}.", members);
        var level = Changes.Level(body, "level") ?? LogLevel.Debug;
        if (level == LogLevel.None)
        {
            throw new FormatException("A target can only lower a level, so OFF would do nothing. Set the logger's level.");
        }

        if (Changes.Text(body, "key")?.Trim() is not { Length: > 0 } key || Changes.Text(body, "value")?.Trim() is not { } value)
        {
            throw new FormatException("A target needs a \"key\" and a \"value\".");
        }

        return new LogTarget(key, value, level) { Logger = Changes.Text(body, "logger")?.Trim() };
    }

    private static string ValueOf(LogTarget target) =>
        SecretRules.Current?.OfName(target.Key) is null ? target.Value : SecretMarks.Mask;

    private static string Describe(LogTarget target) =>
        $"{LevelNames.Of(target.Level)} where "
        + $"{target.Key}={ValueOf(target)}{(string.IsNullOrEmpty(target.Logger) ? "" : $" under {target.Logger}")}";
}
