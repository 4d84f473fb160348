using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>
/// The secret members of a type, and the fields through which it could reach more. Reading a field runs no user code.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = SecretMarks.Kept)]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = SecretMarks.Kept)]
internal sealed class SecretMembers
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private readonly SecretRules _rules;
    private readonly Type[] _items;
    private readonly PropertyInfo[] _names = [];
    private readonly PropertyInfo? _key;
    private readonly PropertyInfo? _value;
    private readonly bool _isNamedTuple;
    private Ways? _ways;

    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicProperties, typeof(KeyValuePair<,>))]
    public SecretMembers(Type type, SecretRules rules)
    {
        _rules = rules;
        for (var level = type; level is not null && !PlatformTypes.Contains(level); level = level.BaseType)
        {
            AddMembersOf(level);
        }

        if (PlatformTypes.PrintsItsValue(type))
        {
            Others.AddRange(type.GetFields(Own).Where(field => field.FieldType == type.GetGenericArguments()[0]));
        }

        var properties = Array.FindAll(type.GetProperties(BindingFlags.Public | BindingFlags.Instance), IsReadable);
        if (Array.Find(properties, property => property.Name == "Value") is { } value)
        {
            _key = Array.Find(properties, property => property.Name == "Key");
            _value = value;
            _names = Array.FindAll(properties, IsName);
        }

        IsPair = PlatformTypes.IsPair(type) || type == typeof(DictionaryEntry);
        Container = PlatformTypes.ContainerOf(type);
        _isNamedTuple = PlatformTypes.IsTuple(type) && type.GetGenericArguments() is [var first, _] && CanBeName(first);
        _items = ItemTypesOf(type);
        HasNamedValues = _names.Length > 0 || _isNamedTuple || Container is not null;
        HasSecretName = rules.HasNames && Array.Exists(properties, property => rules.OfName(property.Name) is not null);
    }

    public Dictionary<string, (Attribute Mark, Func<object, object?> Read)> Secrets { get; } = [];

    public bool IsPair { get; }

    /// <inheritdoc cref="PlatformTypes.ContainerOf"/>
    public string? Container { get; }

    /// <summary>Whether it has values whose names only it can tell, as a pair or a set of headers does.</summary>
    public bool HasNamedValues { get; }

    /// <summary>Whether a rule names one of its public properties, also if it is one of .NET's own types.</summary>
    public bool HasSecretName { get; }

    /// <summary>The declared types of its other fields and of its items.</summary>
    public IEnumerable<Type> DeclaredTypes => Others.Select(other => other.FieldType).Concat(_items);

    /// <summary>Whether a value of this type can hold a secret at all.</summary>
    public bool CanHold => Known.CanHold;

    /// <summary>Whether its declarations lead to a secret member, whatever the value.</summary>
    public bool DeclaresSecrets => Known.DeclaresSecrets;

    /// <summary>The fields that are no secrets, but can lead to one.</summary>
    public FieldInfo[] Leads => Known.Leads;

    /// <summary>All fields that are not secret themselves.</summary>
    public List<FieldInfo> Others { get; } = [];

    /// <summary>Whether its elements can lead to a secret, or a rule could name one.</summary>
    public bool HasLeadingItems => Known.HasLeadingItems;

    private Ways Known => _ways is { } known && known.Version == Subtypes.Version ? known : _ways = FindWays();

    /// <summary>Whether nothing is to be found behind a field of this type.</summary>
    public static bool IsLeaf(Type type) =>
        type.IsPointer || type.IsFunctionPointer || type.IsPrimitive || type.IsEnum || type == typeof(string)
        || type.IsAssignableTo(typeof(Delegate)) || type.IsAssignableTo(typeof(ILogger));

    /// <summary>The value of a pair, if its name makes it secret. Any type with a name and a <c>Value</c> is a pair.</summary>
    public (string Name, Attribute Mark, object? Value)? SecretValueOf(object owner)
    {
        if (_isNamedTuple && owner is ITuple tuple && NameOf(tuple[0]) is { } first && _rules.OfName(first) is { } ofFirst)
        {
            return (first, ofFirst, tuple[1]);
        }

        foreach (var property in _names)
        {
            if (NameOf(Read(property.GetValue, owner)) is { } name && _rules.OfName(name) is { } mark)
            {
                return (name, mark, ValueOf(owner));
            }
        }

        return null;
    }

    public object? KeyOf(object pair) => _key is null ? null : Read(_key.GetValue, pair);

    public object? ValueOf(object pair) => _value is null ? null : Read(_value.GetValue, pair);

    public static object? Read(Func<object, object?> read, object owner)
    {
        try
        {
            return read(owner);
        }
        catch (Exception)
        {
            // What cannot be read has not been printed either.
            return null;
        }
    }

    public static string? NameOf(object? key) => key is string or Enum ? key.ToString() : null;

    private static bool IsReadable(PropertyInfo property) => property.CanRead && property.GetIndexParameters().Length == 0;

    private static bool CanBeName(Type type) => type == typeof(string) || type == typeof(object) || type.IsEnum;

    // A configuration section's path has the names of the sections around it.
    private static bool IsName(PropertyInfo property) => CanBeName(property.PropertyType)
        && (property.Name is "Key" or "Name" or "Type"
            || (property.Name == "Path" && PlatformTypes.Contains(property.DeclaringType!)));

    private Type[] ItemTypesOf(Type type)
    {
        if (type == typeof(DictionaryEntry))
        {
            return [typeof(object)];
        }

        if (Container is not null)
        {
            return [];
        }

        var elements = PlatformTypes.ElementsOf(type);
        bool wraps = IsPair || PlatformTypes.IsTuple(type) || PlatformTypes.PrintsItsValue(type)
            || PlatformTypes.IsMadeFrom(type, typeof(Nullable<>));
        return wraps ? type.GetGenericArguments() : elements;
    }

    private void AddMembersOf(Type level)
    {
        foreach (var property in level.GetProperties(Own).Where(IsReadable))
        {
            var mark = SecretMarks.Of(property) ?? _rules.OfMember(property.Name, property.PropertyType);
            Add(property.Name, mark, property.GetValue);
        }

        foreach (var field in level.GetFields(Own))
        {
            // The compiler names a field <Name>… after the property or the constructor's parameter that it is for.
            string name = field.Name.StartsWith('<') ? field.Name[1..field.Name.IndexOf('>')] : field.Name;
            Add(name, SecretMarks.Of(field, name) ?? _rules.OfMember(name.TrimStart('_'), field.FieldType), field.GetValue);
            if (!Secrets.ContainsKey(name))
            {
                Others.Add(field);
            }
        }
    }

    private void Add(string name, Attribute? mark, Func<object, object?> read)
    {
        if (mark is not null)
        {
            Secrets.TryAdd(name, (mark, read));
        }
    }

    private Ways FindWays()
    {
        int version = Subtypes.Version;
        FieldInfo[] leads = [.. Others.Where(other => CanLead(other.FieldType))];
        bool hasLeadingItems = (Container is not null && _rules.HasNames) || _items.Any(CanLead);
        bool canHold = Secrets.Count > 0 || leads.Length > 0 || hasLeadingItems || IsPair || (HasNamedValues && _rules.HasNames);
        return new(version, canHold, canHold && new SecretReach(_rules, inDoubt: false).FromValue(this), leads, hasLeadingItems);
    }

    private bool CanLead(Type declared) => new SecretReach(_rules, inDoubt: true).FromDeclared(declared);

    private sealed record Ways(int Version, bool CanHold, bool DeclaresSecrets, FieldInfo[] Leads, bool HasLeadingItems);
}
