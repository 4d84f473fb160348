using System.Globalization;
using System.Text.Json;
using Springwood.Sharing;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>Which instances a level or a target is for, in a request and in an answer.</summary>
internal sealed class Reach(LogEngine engine, HttpContext context)
{
    public const string Member = "scope";

    private const string Here = "instance";
    private const string All = "all";

    private readonly SharedLevels? _shared = context.RequestServices.GetService<SharedLevels>();

    public static bool IsForAll(JsonElement body) => Changes.Text(body, Member) switch
    {
        null or Here => false,
        All => true,
        _ => throw new FormatException($"\"{Member}\" must be \"{Here}\" or \"{All}\"."),
    };

    public static double Minutes(JsonElement body, double usual)
    {
        double most = SharedRule.LongestDuration.TotalMinutes;
        if (Changes.Text(body, "minutes") is not { } text)
        {
            return usual;
        }

        return double.TryParse(text, CultureInfo.InvariantCulture, out double minutes) && minutes >= 0.01 && minutes <= most
            ? minutes
            : throw new FormatException($"\"minutes\" must be a number above 0, and at most {(int)most}.");
    }

    /// <summary>Writes this instance's name, and those of all that are live.</summary>
    public void WriteInstances(Utf8JsonWriter json)
    {
        json.WriteString("instance", engine.Instance);
        json.WriteBoolean("canShare", _shared is not null);
        json.WriteTexts("instances", _shared?.Book.Instances() ?? [engine.Instance]);
    }

    /// <summary>Writes where a rule holds, and until when. One with no shared id holds only here.</summary>
    public void Write(Utf8JsonWriter json, string? sharedId, DateTimeOffset? until)
    {
        json.WriteString(Member, sharedId is null ? Here : All);
        json.WriteTexts("holdsFor", sharedId is null ? [engine.Instance] : _shared!.Book.Instances(holding: sharedId));
        json.WriteString("until", until?.ToString("O", CultureInfo.InvariantCulture));
    }

    /// <summary>A level that is set only here may hide a shared one.</summary>
    public void NoteLocalChange() => _shared?.Announce();

    /// <inheritdoc cref="SharedLevels.SetAsync"/>
    public async Task ShareAsync(string logger, string? key, string? value, LogLevel? level, double minutes)
    {
        if (_shared is null)
        {
            throw new InvalidOperationException(
                "This service shares no levels. Call services.AddSharedLevels() or AddSharedLevelsThroughBroker().");
        }

        try
        {
            await _shared.SetAsync(logger, key, value, level, TimeSpan.FromMinutes(minutes));
        }
        catch (IOException failure)
        {
            throw new BadHttpRequestException(failure.Message, StatusCodes.Status503ServiceUnavailable);
        }
    }
}
