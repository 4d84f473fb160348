namespace Springwood;

/// <summary>A context key whose values have one type.</summary>
/// <typeparam name="T">The type of its values.</typeparam>
public sealed class MdcKey<T>
{
    /// <summary>Makes a key. Keys of one name are the same key.</summary>
    public MdcKey(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
    }

    /// <summary>The name under which it is logged.</summary>
    public string Name { get; }

    /// <summary>The key with a value, to push along with others.</summary>
    public (string Key, object? Value) Of(T? value) => (Name, value);

    /// <summary>The key's name.</summary>
    public override string ToString() => Name;
}
