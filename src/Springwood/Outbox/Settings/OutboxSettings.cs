using Microsoft.Extensions.Configuration;
using Springwood.Components;

namespace Springwood.Outbox;

/// <summary>Lays the configuration over an outbox's options, and checks the result.</summary>
internal static class OutboxSettings
{
    public const string Section = "Springwood:Outbox";

    private const int MostWorkers = 256;

    private static readonly string[] Names =
        ["CreateTables", "Delivers", "MaxAttempts", "RetryDelay", "Workers", "InboxRetention", "EncryptionKeys"];

    /// <exception cref="InvalidOperationException">A setting is unknown or invalid.</exception>
    public static OutboxOptions Read(Action<OutboxOptions>? configure, IConfiguration? configuration)
    {
        var options = new OutboxOptions();
        configure?.Invoke(options);
        try
        {
            foreach (var setting in configuration?.GetSection(Section).GetChildren() ?? [])
            {
                Apply(setting, options);
            }

            Check(options);
            return options;
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"{Section} is invalid. {fault.Message}");
        }
    }

    private static void Apply(IConfigurationSection setting, OutboxOptions options)
    {
        switch (Array.Find(Names, name => name.Equals(setting.Key, StringComparison.OrdinalIgnoreCase)))
        {
            case nameof(options.CreateTables):
                options.CreateTables = Parse<bool>(setting);
                break;
            case nameof(options.Delivers):
                options.Delivers = Parse<bool>(setting);
                break;
            case nameof(options.MaxAttempts):
                options.MaxAttempts = Parse<int>(setting);
                break;
            case nameof(options.Workers):
                options.Workers = Parse<int>(setting);
                break;
            case nameof(options.RetryDelay):
                options.RetryDelay = SettingText.Length(setting.Value ?? "", setting.Key);
                break;
            case nameof(options.InboxRetention):
                options.InboxRetention = SettingText.Length(setting.Value ?? "", setting.Key);
                break;
            case nameof(options.EncryptionKeys):
                ReadKeys(setting, options.EncryptionKeys);
                break;
            default:
                throw new FormatException($"There is no setting {Hints.Quote(setting.Key)}.{Hints.For(setting.Key, Names)}");
        }
    }

    private static void ReadKeys(IConfigurationSection setting, IList<string> keys)
    {
        // As when a variable that was to hold the key is not set.
        if (setting.GetChildren().FirstOrDefault(item => string.IsNullOrWhiteSpace(item.Value)) is { } empty)
        {
            throw new FormatException($"EncryptionKeys:{empty.Key} is empty. Give it a key, or remove it.");
        }

        keys.Clear();
        string list = string.Join(',', setting.GetChildren().Select(item => item.Value).Prepend(setting.Value));
        foreach (string key in list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            keys.Add(key);
        }
    }

    private static T Parse<T>(IConfigurationSection setting) =>
        (T)SettingsBinder.Parse(typeof(T), setting.Value ?? "", setting.Key)!;

    private static void Check(OutboxOptions options)
    {
        Require(options.MaxAttempts >= 1, "MaxAttempts must be at least 1.");
        Require(options.Workers is >= 1 and <= MostWorkers, $"Workers must be between 1 and {MostWorkers}.");
        Require(options.RetryDelay >= TimeSpan.Zero, "RetryDelay must not be negative.");
        Require(options.InboxRetention > TimeSpan.Zero, "InboxRetention must be more than 0.");
    }

    private static void Require(bool isMet, string message)
    {
        if (!isMet)
        {
            throw new FormatException(message);
        }
    }
}
