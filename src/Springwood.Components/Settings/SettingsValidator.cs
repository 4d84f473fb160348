using System.Collections;
using System.ComponentModel.DataAnnotations;

namespace Springwood.Components;

/// <summary>Checks the data annotations of a settings object, and of the objects in it.</summary>
internal static class SettingsValidator
{
    /// <summary>A sentence for each fault, which starts with the setting's key.</summary>
    public static List<string> Check(object settings, string section)
    {
        List<string> faults = [];
        Check(settings, section, faults, new(ReferenceEqualityComparer.Instance), 0);
        return faults;
    }

    private static void Check(object? value, string path, List<string> faults, HashSet<object> seen, int depth)
    {
        if (value is null || SettingsBinder.IsScalar(value.GetType()) || depth > SettingsBinder.MaxDepth || !seen.Add(value))
        {
            return;
        }

        var parts = value switch
        {
            IDictionary map => map.Keys.Cast<object>().Select(key => ($"{key}", map[key])),
            IEnumerable items => items.Cast<object?>().Select((item, index) => ($"{index}", item)),
            _ => TypeNames.IsPlatform(value.GetType()) ? [] : CheckProperties(value, path, faults),
        };
        foreach (var (key, part) in parts)
        {
            Check(part, $"{path}:{key}", faults, seen, depth + 1);
        }
    }

    private static List<(string, object?)> CheckProperties(object owner, string path, List<string> faults)
    {
        List<(string, object?)> parts = [];
        int before = faults.Count;
        foreach (var property in ClassModel.Of(owner.GetType()).Properties().Where(property => property.CanRead))
        {
            // A computed property may throw while the others are invalid, and is no setting.
            var rules = property.GetCustomAttributes<ValidationAttribute>().ToList();
            if (rules.Count > 0 || property.CanWrite
                || property.GetMethod!.IsDefined(typeof(System.Runtime.CompilerServices.CompilerGeneratedAttribute)))
            {
                string key = SettingsBinder.KeyOf(property);
                object? value = property.GetValue(owner);
                var context = new ValidationContext(owner, key, null, null) { MemberName = property.Name };
                faults.AddRange(rules.Select(rule => rule.GetValidationResult(value, context)).OfType<ValidationResult>()
                    .Select(result => $"{path}:{key}: {result.ErrorMessage}"));
                parts.Add((key, value));
            }
        }

        if (faults.Count == before && owner is IValidatableObject whole)
        {
            faults.AddRange(
                whole.Validate(new(owner, path, null, null)).OfType<ValidationResult>().Select(r => $"{path}: {r.ErrorMessage}"));
        }

        return parts;
    }
}
