namespace Springwood.Components;

/// <summary>Injects a setting, converted to the member's type. A missing one is an error, unless the type is nullable.</summary>
/// <param name="key">The setting, such as <c>Kennel:Size</c>.</param>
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
        var section = services.GetService<IConfiguration>()?.GetSection(Key);
        try
        {
            if (section is not null && !SettingsBinder.IsAbsent(section, point.Type))
            {
                return new SettingsBinder().Read(point.Type, section);
            }

            if (Default is not null)
            {
                return SettingsBinder.Parse(point.Type, Default, $"The default of {Key}");
            }

            return point.IsOptional
                ? InjectionPoint.Absent
                : throw new FormatException($"The setting {Key} is missing. Set it, or give [Value] a Default.");
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"Cannot inject {point}. {fault.Message}");
        }
    }
}
