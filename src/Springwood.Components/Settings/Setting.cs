using System.Collections;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Springwood.Components;

/// <summary>
/// A setting under all its spellings: <c>product-id</c>, <c>product_id</c> and <c>PRODUCT_ID</c> are <c>ProductId</c>, and
/// <c>shop.product-id</c> is <c>Shop:ProductId</c>. The exact name wins, and among the others the later source.
/// </summary>
internal sealed class Setting(string path, SettingKey[] keys, IConfigurationRoot? root)
{
    private static readonly ConditionalWeakTable<IConfiguration, ConcurrentDictionary<string, object?>> Compared = [];

    /// <summary>Where it is written, or else would be.</summary>
    public string Path => Array.Find(keys, key => key.Rest.Length == 0 && key.Section.Exists())?.Section.Path ?? path;

    public int Depth => path.Count(c => c == ':');

    /// <exception cref="FormatException">Two spellings of equal standing have different values.</exception>
    public IConfigurationSection? Winner
    {
        get
        {
            var valued = Array.FindAll(keys, key => key is { Rest: "", Section.Value: not null });
            if (valued.Length < 2)
            {
                return valued.FirstOrDefault()?.Section;
            }

            var best = valued.GroupBy(RankOf).MaxBy(same => same.Key)!.Select(key => key.Section).DistinctBy(each => each.Value);
            return best.ToList() is [var one, var other, ..]
                ? throw new FormatException($"{one.Path} and {other.Path} both set {path}, to different values. Remove one.")
                : best.First();
        }
    }

    /// <summary>
    /// The other spellings whose values lose to the exact one's, though they may have been meant to override it.
    /// </summary>
    public IEnumerable<string> Overruled =>
        from exact in keys.Where(key => key is { IsExact: true, Section.Value: not null })
        from other in keys
        where other is { Rest: "", Section.Value: not null } && other.Section.Value != exact.Section.Value
        select $"{other.Section.Path} has no effect, since {exact.Section.Path} has the exact name. Spell them alike.";

    public IEnumerable<SettingKey> Members => keys.SelectMany(key => key.Members);

    /// <summary>A section under its own name alone. The settings in it may have any spelling.</summary>
    public static Setting Of(IConfigurationSection section) => new(section.Path, [new(section, "", IsExact: true)], null);

    /// <param name="settings">All settings.</param>
    /// <param name="path">The name that the program asks for.</param>
    /// <param name="isRequired">
    /// Whether there is no default. Only then is a bare variable of the environment taken under another spelling, since it may
    /// be anybody's: Kubernetes sets REDIS_PORT to an address.
    /// </param>
    public static Setting Find(IConfiguration settings, string path, bool isRequired = false)
    {
        string[] names = path.Split(':', '.');
        SettingKey[] keys = Matching(settings.GetChildren().Select(child => new SettingKey(child, child.Key, false)), names[0]);
        if (names.Length == 1 && !isRequired)
        {
            keys = Array.FindAll(keys, key => !IsVariable(key.Section.Path, key.Section.Value));
        }

        foreach (string name in names.Skip(1))
        {
            keys = Matching(keys.SelectMany(key => key.Members), name);
        }

        var exact = new SettingKey(settings.GetSection(path), "", IsExact: true);
        var others = keys.Where(
            key => key.Rest.Length > 0 || !key.Section.Path.Equals(exact.Section.Path, StringComparison.OrdinalIgnoreCase));
        return new(exact.Section.Path, [exact, .. others], settings as IConfigurationRoot);
    }

    /// <summary>The text of a setting, or null.</summary>
    public static string? TextOf(IConfiguration? settings, string path, bool isRequired = false) =>
        settings is null ? null : ExactText(settings, path) ?? Find(settings, path, isRequired).Winner?.Value;

    /// <summary>The text under the exact name, or null. Another spelling that it overrules is warned of, once.</summary>
    public static string? ExactText(IConfiguration settings, string path)
    {
        // A scoped component asks in each request, and the search for other spellings reads all keys.
        string? text = settings[path];
        if (text is not null && Compared.GetOrCreateValue(settings).TryAdd(path, null))
        {
            foreach (string overruled in Find(settings, path).Overruled)
            {
                Loggers.Get("Springwood.Components").Warn(overruled);
            }
        }

        return text;
    }

    /// <summary>Whether a value has come from a variable of the environment, whose name may be in any letter case.</summary>
    public static bool IsVariable(string name, string? value) => value is not null
        && Environment.GetEnvironmentVariables().Cast<DictionaryEntry>()
            .Any(variable => name.Equals((string)variable.Key, StringComparison.OrdinalIgnoreCase) && value.Equals(variable.Value));

    /// <summary>The setting of a name that some members make up.</summary>
    public Setting Child(string name, IEnumerable<SettingKey> members) => new($"{path}:{name}", [.. members], root);

    /// <summary>
    /// Only the spellings that can be a value of a type. A section that just looks like a plain value's name is not that value,
    /// and the items of a list that has the exact name are not mixed with another's.
    /// </summary>
    public Setting For(bool isScalar, bool isList)
    {
        var present = Array.FindAll(keys, key => key.Rest.Length > 0 || key.Section.Exists());
        if (isScalar)
        {
            return new(path, Array.FindAll(present, key => key.IsExact || key is { Rest: "", Section.Value: not null }), root);
        }

        return new(path, isList && Array.Find(present, key => key.IsExact) is { } exact ? [exact] : present, root);
    }

    /// <summary>The items of a list, or the entries of a dictionary, whose keys are data and so are taken as they are.</summary>
    /// <param name="holdsScalars">Whether a dot in a key that came from further out is part of it, and leads nowhere.</param>
    public List<(string Key, Setting Value)> Entries(bool holdsScalars)
    {
        var entries =
            from key in keys
            from member in key.Members
            let parts = key.Rest.Length == 0 || holdsScalars ? [member.Rest] : member.Rest.Split('.', 2)
            select (Name: parts[0], Key: member with { Rest = parts.ElementAtOrDefault(1) ?? "" });
        return
        [
            .. entries.GroupBy(entry => entry.Name, entry => entry.Key, StringComparer.OrdinalIgnoreCase)
                .OrderBy(same => same.Key, ConfigurationKeyComparer.Instance).Select(same => (same.Key, Child(same.Key, same))),
        ];
    }

    private static SettingKey[] Matching(IEnumerable<SettingKey> members, string name) =>
        [.. members.Select(member => member.As(name)).OfType<SettingKey>()];

    private int RankOf(SettingKey key) => key.IsExact
        ? int.MaxValue
        : root?.Providers.ToList().FindLastIndex(provider => provider.TryGet(key.Section.Path, out _)) ?? 0;
}
