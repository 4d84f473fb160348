using Springwood.Values;

namespace Springwood.Components;

/// <summary>Injects a setting, converted to the member's type. A missing one is an error, unless the type is nullable.</summary>
/// <param name="key">The setting, such as <c>Kennel:Size</c> or <c>Kennels:${Region}:Size</c>.</param>
[AttributeUsage(Targets)]
public sealed class ValueAttribute(string key) : InjectionAttribute
{
    /// <summary>The setting.</summary>
    public string Key { get; init; } = key;

    /// <summary>The text to use if the setting is absent.</summary>
    public string? Default { get; init; }

    /// <inheritdoc/>
    public override object? GetValue(InjectionPoint point, IServiceProvider services)
    {
        var settings = services.GetService<IConfiguration>();
        try
        {
            var (key, fallback) = SettingText.KeyOf(Key, settings);
            bool isRequired = fallback is null && Default is null && !point.IsOptional;
            if (settings is not null && Find(settings, key, point.Type, isRequired) is var setting
                && !SettingsBinder.IsAbsent(setting, point.Type))
            {
                return new SettingsBinder { IsInSecret = SecretMarks.Find(point.Attributes) is not null }
                    .Read(point.Type, setting);
            }

            if ((fallback is null ? Default : SettingText.Fill(fallback, settings) ?? "") is { } text)
            {
                return SettingsBinder.Parse(point.Type, text, $"The default of {key}");
            }

            return point.IsOptional
                ? InjectionPoint.Absent
                : throw new FormatException($"The setting {key} is missing. Set it, or give [Value] a Default.");
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"Cannot inject {point}. {fault.Message}");
        }
    }

    private static Setting Find(IConfiguration settings, string key, Type type, bool isRequired) =>
        SettingsBinder.IsScalar(type) && Setting.ExactText(settings, key) is not null
            ? Setting.Of(settings.GetSection(key))
            : Setting.Find(settings, key, isRequired);
}
