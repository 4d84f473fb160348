namespace Springwood.Components;

/// <summary>How many events a bus's queue holds, and how many it delivers at a time.</summary>
internal sealed record QueueSettings(int Size, int Workers)
{
    private const string SizeSetting = ComponentEnvironment.Section + ":EventQueueSize";
    private const string WorkersSetting = ComponentEnvironment.Section + ":EventQueueWorkers";
    private const string OtherBuses = "Default";
    private const int DefaultSize = 1024;

    /// <summary>Each setting is a number for all buses, or a section with one for each bus's name.</summary>
    public static QueueSettings Read(IConfiguration? configuration, string? bus) =>
        new(OfBus(configuration, SizeSetting, bus) ?? DefaultSize, OfBus(configuration, WorkersSetting, bus) ?? 1);

    /// <summary>The settings that are for a bus by its name.</summary>
    public static IEnumerable<IConfigurationSection> NamedBuses(IConfiguration? configuration) =>
        from setting in (string[])[SizeSetting, WorkersSetting]
        from each in configuration?.GetSection(setting).GetChildren() ?? []
        where !each.Key.Equals(OtherBuses, StringComparison.OrdinalIgnoreCase)
        select each;

    private static int? OfBus(IConfiguration? configuration, string setting, string? bus) =>
        Number(configuration, $"{setting}:{bus ?? OtherBuses}")
        ?? Number(configuration, $"{setting}:{OtherBuses}")
        ?? Number(configuration, setting);

    private static int? Number(IConfiguration? configuration, string setting)
    {
        string? text = configuration?[setting];
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        return int.TryParse(text, out int number) && number > 0
            ? number
            : throw new InvalidOperationException($"{setting} is {Hints.Quote(text)}, but must be a number above 0.");
    }
}
