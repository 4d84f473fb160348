using System.Collections;
using Springwood.Values;

namespace Springwood.Components;

/// <summary>
/// Turns settings into values. Microsoft's binder is no use here: under Native AOT it needs its own generator, which cannot see
/// ours, and it drops an item of a list that it cannot convert.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = Trimming.Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Trimming.Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.Kept)]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = Trimming.Kept)]
internal sealed class SettingsBinder
{
    public const int MaxDepth = 32;

    /// <summary>A sentence for each key that has had no effect.</summary>
    public List<string> Unknown { get; } = [];

    /// <summary>What is done to each text before it is converted.</summary>
    public Func<string, string> Expand { get; init; } = static text => text;

    /// <summary>Whether what is being read is secret, so that no message may quote it.</summary>
    public bool IsInSecret { get; set; }

    public static bool IsSecret(PropertyInfo property) =>
        SecretMarks.Of(property) is not null || HasSecretName(property.Name, property.PropertyType);

    public static bool IsScalar(Type type) => ScalarText.Reads(Nullable.GetUnderlyingType(type) ?? type);

    public static bool ReadsText(Type type) => IsScalar(type) || (ItemOf(type) is { } item && IsScalar(item));

    /// <exception cref="FormatException">Its spellings disagree.</exception>
    public static bool IsAbsent(Setting setting, Type type)
    {
        setting = Narrow(setting, type);
        string? text = setting.Winner?.Value;
        return (text is null || (IsScalar(type) && type != typeof(string) && string.IsNullOrWhiteSpace(text)))
            && !setting.Members.Any();
    }

    public static Type? ItemOf(Type type) => type switch
    {
        { IsArray: true } => type.GetElementType(),
        { GenericTypeArguments: [var item] } when type.IsAssignableTo(typeof(IEnumerable)) => item,
        _ => null,
    };

    public static bool IsDictionary(Type type) =>
        type.GenericTypeArguments.Length == 2 && type.IsAssignableTo(typeof(IEnumerable));

    /// <exception cref="FormatException">The text is no such value.</exception>
    public static object? Parse(Type type, string text, string place, bool isSecret = false)
    {
        if (!IsScalar(type) && ItemOf(type) is { } item)
        {
            string[] items = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            return Collect(type, item, [.. items.Select(each => Parse(item, each, place, isSecret))]);
        }

        var plain = Nullable.GetUnderlyingType(type) ?? type;
        try
        {
            return plain != type && string.IsNullOrWhiteSpace(text) ? null : ScalarText.Parse(plain, text);
        }
        catch (Exception exception)
            when (exception is FormatException or OverflowException or ArgumentException or InvalidCastException)
        {
            string found = isSecret ? "" : $" is {Hints.Quote(text)}, but";
            throw new FormatException($"{place}{found} must be {ScalarText.Describe(plain)}.");
        }
    }

    /// <exception cref="FormatException">A setting is no such value.</exception>
    public object? Read(Type type, Setting setting, object? existing = null)
    {
        setting = Narrow(setting, type);
        if (setting.Depth > MaxDepth)
        {
            throw new FormatException($"{setting.Path} nests more than {MaxDepth} deep.");
        }

        var section = setting.Winner;
        bool hasMembers = setting.Members.Any();
        if (IsScalar(type) || type == typeof(object) || (!hasMembers && (ReadsText(type) || section?.Value is { Length: > 0 })))
        {
            if (hasMembers && section is null)
            {
                throw new FormatException($"{setting.Path} must be one value, not a section.");
            }

            Unknown.AddRange(setting.Overruled);
            return section is null
                ? existing
                : Parse(type, Expand(section.Value!), section.Path, IsInSecret || HasSecretName(section.Path, type));
        }

        if (ItemOf(type) is { } item)
        {
            return Collect(type, item, [.. setting.Entries(IsScalar(item)).Select(entry => Read(item, entry.Value))]);
        }

        return IsDictionary(type) ? ReadDictionary(type, setting, existing) : Fill(existing ?? New(type, setting), setting);
    }

    public object Fill(object target, Setting setting)
    {
        var properties = ClassModel.Of(target.GetType()).Properties().ToList();
        List<(PropertyInfo Property, SettingKey Key)> taken = [];
        foreach (var member in setting.Members)
        {
            if (PropertyFor(member, properties) is { } property)
            {
                taken.Add((property, member.As(KeyOf(property))!));
            }
            else
            {
                string hint = Hints.For(member.Rest, properties.Select(KeyOf));
                Unknown.Add($"{member.Section.Path} is not a setting of {target.GetType().Name}.{hint}");
            }
        }

        foreach (var keys in taken.GroupBy(each => each.Property, each => each.Key))
        {
            var child = setting.Child(KeyOf(keys.Key), keys);
            if (!IsAbsent(child, keys.Key.PropertyType))
            {
                Set(target, keys.Key, child);
            }
        }

        return target;
    }

    public static string KeyOf(PropertyInfo property) =>
        property.GetCustomAttribute<ConfigurationKeyNameAttribute>()?.Name ?? property.Name;

    private static bool HasSecretName(string name, Type type) =>
        SecretRules.AndCredentials(SecretRules.Current).OfMember(name, type) is not null;

    private static Setting Narrow(Setting setting, Type type) => setting.For(IsScalar(type), ItemOf(type) is not null);

    private static PropertyInfo? PropertyFor(SettingKey member, List<PropertyInfo> properties)
    {
        if (properties.Find(each => KeyOf(each).Equals(member.Rest, StringComparison.OrdinalIgnoreCase)) is { } exact)
        {
            return exact;
        }

        var alike = properties.Where(each => member.As(KeyOf(each)) is { } key && CanTake(each, key)).DistinctBy(KeyOf).ToList();
        return alike is [var one, var other, ..]
            ? throw new FormatException(
                $"{member.Section.Path} could set {KeyOf(one)} or {KeyOf(other)}. Spell it as one of them.")
            : alike.FirstOrDefault();

        static bool CanTake(PropertyInfo property, SettingKey key) =>
            !IsScalar(property.PropertyType) || (property.CanWrite && key is { Rest: "", Section.Value: not null });
    }

    private static object Collect(Type type, Type item, object?[] values)
    {
        var array = Make(type, () => Array.CreateInstance(item, values.Length));
        Array.Copy(values, array, values.Length);
        return type.IsInstanceOfType(array) ? array
            : Make(type, () =>
                Activator.CreateInstance(type.IsInterface ? typeof(HashSet<>).MakeGenericType(item) : type, [array])!);
    }

    private static T Make<T>(Type type, Func<T> make)
    {
        try
        {
            return make();
        }
        catch (Exception exception) when (exception is MissingMethodException or NotSupportedException)
        {
            throw new FormatException(
                $"A {TypeNames.Short(type)} cannot be made, since it has no fitting constructor or was trimmed. Use an array, "
                + "or a [Settings] class.");
        }
    }

    private static object New(Type type, Setting setting) =>
        !type.IsAbstract && (type.IsValueType || type.GetConstructor([]) is not null) ? Activator.CreateInstance(type)!
            : throw new FormatException(
                $"{setting.Path} cannot be bound, since {TypeNames.Of(type)} has no constructor without parameters.");

    private IDictionary ReadDictionary(Type type, Setting setting, object? existing)
    {
        var arguments = type.GenericTypeArguments;
        var map = existing as IDictionary is { IsReadOnly: false } given ? given
            : (IDictionary)Make(type, () =>
                Activator.CreateInstance(type.IsInterface ? typeof(Dictionary<,>).MakeGenericType(arguments) : type)!);
        foreach (var (key, value) in setting.Entries(IsScalar(arguments[1])))
        {
            map[Parse(arguments[0], key, $"The key of {value.Path}")!] = Read(arguments[1], value);
        }

        return map;
    }

    private void Set(object target, PropertyInfo property, Setting setting)
    {
        object? existing = property.CanRead ? property.GetValue(target) : null;
        bool wasInSecret = IsInSecret;
        IsInSecret |= IsSecret(property);
        object? value = Read(property.PropertyType, setting, existing);
        IsInSecret = wasInSecret;
        if (property.CanWrite)
        {
            property.SetValue(target, value, BindingFlags.DoNotWrapExceptions, null, null, null);
        }
        else if (existing is IList { IsFixedSize: false } list && value is IEnumerable items)
        {
            // A copy, since the value may be that very list.
            object?[] copy = [.. items.Cast<object?>()];
            list.Clear();
            foreach (object? item in copy)
            {
                list.Add(item);
            }
        }
        else if (value != existing)
        {
            throw new FormatException(
                $"{setting.Path} cannot be bound, since {target.GetType().Name}.{property.Name} has no setter.");
        }
    }
}
