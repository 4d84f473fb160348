using System.Collections;
using System.Globalization;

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

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly Dictionary<Type, Func<string, object>> Parsers = new()
    {
        [typeof(TimeSpan)] = text => ParseDuration(text),
        [typeof(Uri)] = text => new Uri(text, UriKind.RelativeOrAbsolute),
        [typeof(Guid)] = text => Guid.Parse(text),
        [typeof(Version)] = Version.Parse,
        [typeof(DateTime)] = text => DateTime.Parse(text, Invariant, DateTimeStyles.RoundtripKind),
        [typeof(DateTimeOffset)] = text => DateTimeOffset.Parse(text, Invariant),
        [typeof(DateOnly)] = text => DateOnly.Parse(text, Invariant),
        [typeof(TimeOnly)] = text => TimeOnly.Parse(text, Invariant),
        [typeof(decimal)] = text => decimal.Parse(text, NumberStyles.Float, Invariant),
        [typeof(double)] = text => double.Parse(text, NumberStyles.Float, Invariant),
        [typeof(float)] = text => float.Parse(text, NumberStyles.Float, Invariant),
        [typeof(byte[])] = Convert.FromBase64String,
    };

    /// <summary>A sentence for each key that no property took.</summary>
    public List<string> Unknown { get; } = [];

    public static bool IsScalar(Type type) => (Nullable.GetUnderlyingType(type) ?? type) is var plain
        && (plain.IsPrimitive || plain.IsEnum || plain == typeof(string) || Parsers.ContainsKey(plain));

    public static bool ReadsText(Type type) => IsScalar(type) || (ItemOf(type) is { } item && IsScalar(item));

    public static bool IsAbsent(IConfigurationSection section, Type type) =>
        (section.Value is null || (IsScalar(type) && type != typeof(string) && string.IsNullOrWhiteSpace(section.Value)))
        && !section.GetChildren().Any();

    public static Type? ItemOf(Type type) => type switch
    {
        { IsArray: true } => type.GetElementType(),
        { GenericTypeArguments: [var item] } when type.IsAssignableTo(typeof(IEnumerable)) => item,
        _ => null,
    };

    public static bool IsDictionary(Type type) =>
        type.GenericTypeArguments.Length == 2 && type.IsAssignableTo(typeof(IEnumerable));

    /// <exception cref="FormatException">The text is no such value.</exception>
    public static object? Parse(Type type, string text, string place)
    {
        if (!IsScalar(type) && ItemOf(type) is { } item)
        {
            string[] items = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            return Collect(type, item, [.. items.Select(each => Parse(item, each, place))]);
        }

        var plain = Nullable.GetUnderlyingType(type) ?? type;
        try
        {
            return plain != type && string.IsNullOrWhiteSpace(text) ? null : ParseScalar(plain, text);
        }
        catch (Exception exception)
            when (exception is FormatException or OverflowException or ArgumentException or InvalidCastException)
        {
            throw new FormatException($"{place} is {Hints.Quote(text)}, but must be {Describe(plain)}.");
        }
    }

    /// <exception cref="FormatException">A setting is no such value.</exception>
    public object? Read(Type type, IConfigurationSection section, object? existing = null)
    {
        List<IConfigurationSection> children = [.. section.GetChildren()];
        if (section.Path.Count(c => c == ':') > MaxDepth)
        {
            throw new FormatException($"{section.Path} nests more than {MaxDepth} deep.");
        }

        if (IsScalar(type) || type == typeof(object)
            || (children.Count == 0 && (ReadsText(type) || section.Value is { Length: > 0 })))
        {
            if (children.Count > 0 && section.Value is null)
            {
                throw new FormatException($"{section.Path} must be one value, not a section.");
            }

            return section.Value is null ? existing : Parse(type, section.Value, section.Path);
        }

        if (ItemOf(type) is { } item)
        {
            return Collect(type, item, [.. children.Select(child => Read(item, child))]);
        }

        return IsDictionary(type) ? ReadDictionary(type, children, existing) : Fill(existing ?? New(type, section), section);
    }

    public object Fill(object target, IConfigurationSection section)
    {
        var properties = ClassModel.Of(target.GetType()).Properties().ToList();
        foreach (var child in section.GetChildren())
        {
            if (properties.Find(each => KeyOf(each).Equals(child.Key, StringComparison.OrdinalIgnoreCase)) is not { } property)
            {
                Unknown.Add(
                    $"{child.Path} is not a setting of {target.GetType().Name}.{Hints.For(child.Key, properties.Select(KeyOf))}");
            }
            else if (!IsAbsent(child, property.PropertyType))
            {
                Set(target, property, child);
            }
        }

        return target;
    }

    public static string KeyOf(PropertyInfo property) =>
        property.GetCustomAttribute<ConfigurationKeyNameAttribute>()?.Name ?? property.Name;

    private static object ParseScalar(Type type, string text) => type switch
    {
        _ when type == typeof(string) || type == typeof(object) => text,
        { IsEnum: true } => ParseEnum(type, text),
        _ when Parsers.TryGetValue(type, out var parse) => parse(text.Trim()),
        _ => Convert.ChangeType(type == typeof(char) ? text : text.Trim(), type, Invariant),
    };

    private static string Describe(Type type) => type switch
    {
        { IsEnum: true } => $"one of {string.Join(", ", Enum.GetNames(type))}",
        _ when type == typeof(TimeSpan) => "a length of time, such as 30s, 5m or 01:30:00",
        _ when type == typeof(bool) => "true or false",
        _ => $"of the type {TypeNames.Short(type)}",
    };

    // A bare number is refused, since .NET reads it as days and Spring as milliseconds.
    private static TimeSpan ParseDuration(string text) => text switch
    {
        "0" => TimeSpan.Zero,
        _ when text.Contains(':') => TimeSpan.Parse(text, Invariant),
        ['P', ..] => System.Xml.XmlConvert.ToTimeSpan(text),
        _ when text.Any(char.IsLetter) && Quantities.TryParseDuration(text, out var duration) => duration,
        _ => throw new FormatException(),
    };

    private static object ParseEnum(Type type, string text) => Enum.Parse(type, text, ignoreCase: true) is var value
        && (Enum.IsDefined(type, value) || type.IsDefined(typeof(FlagsAttribute), inherit: false))
            ? value
            : throw new FormatException();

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

    private static object New(Type type, IConfigurationSection section) =>
        !type.IsAbstract && (type.IsValueType || type.GetConstructor([]) is not null) ? Activator.CreateInstance(type)!
            : throw new FormatException(
                $"{section.Path} cannot be bound, since {TypeNames.Of(type)} has no constructor without parameters.");

    private IDictionary ReadDictionary(Type type, List<IConfigurationSection> children, object? existing)
    {
        var arguments = type.GenericTypeArguments;
        var map = existing as IDictionary is { IsReadOnly: false } given ? given
            : (IDictionary)Make(type, () =>
                Activator.CreateInstance(type.IsInterface ? typeof(Dictionary<,>).MakeGenericType(arguments) : type)!);
        foreach (var child in children)
        {
            map[Parse(arguments[0], child.Key, $"The key of {child.Path}")!] = Read(arguments[1], child);
        }

        return map;
    }

    private void Set(object target, PropertyInfo property, IConfigurationSection section)
    {
        object? existing = property.CanRead ? property.GetValue(target) : null;
        object? value = Read(property.PropertyType, section, existing);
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
                $"{section.Path} cannot be bound, since {target.GetType().Name}.{property.Name} has no setter.");
        }
    }
}
