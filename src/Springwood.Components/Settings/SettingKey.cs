namespace Springwood.Components;

/// <summary>One place where a setting is written.</summary>
/// <param name="Section">The section.</param>
/// <param name="Rest">What is left of its dotted key, which leads further in. Empty if the section is the setting itself.</param>
/// <param name="IsExact">Whether each part of the way has the very name that was sought.</param>
internal sealed record SettingKey(IConfigurationSection Section, string Rest, bool IsExact)
{
    /// <summary>The keys one level down. The <see cref="Rest"/> of each is the whole of its key.</summary>
    public IEnumerable<SettingKey> Members => Rest.Length > 0
        ? [this]
        : Section.GetChildren().Select(child => new SettingKey(child, child.Key, IsExact));

    /// <summary>What a member is as the setting of a name, or null if it is not that setting.</summary>
    public SettingKey? As(string name)
    {
        if (Rest.Equals(name, StringComparison.OrdinalIgnoreCase))
        {
            return this with { Rest = "" };
        }

        for (int end = Rest.Length; end > 0; end = Rest.LastIndexOf('.', end - 1))
        {
            if (Plain(Rest[..end]).Equals(Plain(name), StringComparison.OrdinalIgnoreCase))
            {
                return new(Section, end == Rest.Length ? "" : Rest[(end + 1)..], IsExact: false);
            }
        }

        return null;
    }

    // People switch a key off with a mark before or after it, so only those between words are dropped.
    private static string Plain(string name) =>
        name is ['-' or '_', ..] or [.., '-' or '_'] ? name : name.Replace("-", "").Replace("_", "");
}
