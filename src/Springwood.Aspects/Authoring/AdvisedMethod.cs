using System.ComponentModel;

namespace Springwood;

/// <summary>An advised method, described at compile time.</summary>
public sealed class AdvisedMethod
{
    private const int MaxLoggers = 8;

    private readonly Func<Attribute[]>? _attributes;
    private (Type Type, ILogger Logger)[] _loggers = [];

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public AdvisedMethod(
        Type declaringType, string name, Func<Attribute[]>? attributes, AdvisedValue result, params AdvisedValue[] parameters)
    {
        DeclaringType = declaringType;
        Name = name;
        _attributes = attributes;
        Result = result;
        Parameters = parameters;
    }

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public AspectAttribute[] Aspects { private get; init; } = [];

    /// <summary>The type that declares it.</summary>
    public Type DeclaringType { get; }

    /// <summary>Its name. That of a property's accessor begins with <c>get_</c> or <c>set_</c>.</summary>
    public string Name { get; }

    /// <summary>Its parameters.</summary>
    public IReadOnlyList<AdvisedValue> Parameters { get; }

    /// <summary>Its result: for a task the task's own, and <see cref="NoResult"/> where there is none.</summary>
    public AdvisedValue Result { get; }

    /// <summary>Its attributes, then those of the methods that it overrides or implements.</summary>
    public IReadOnlyList<Attribute> Attributes => field ??= _attributes?.Invoke() ?? [];

    /// <summary>The first of its attributes that is a <typeparamref name="T"/>, or null.</summary>
    public T? GetAttribute<T>()
        where T : Attribute => Attributes.OfType<T>().FirstOrDefault();

    /// <summary>
    /// The first aspect of a class that runs inside the given one, wherever it was applied, or null. Those that were given to a
    /// decorator are not found.
    /// </summary>
    public T? FindInnerAspect<T>(AspectAttribute outer)
        where T : AspectAttribute
    {
        T? found = null;
        for (int i = Aspects.Length - 1; i >= 0 && !ReferenceEquals(Aspects[i], outer); i--)
        {
            found = Aspects[i] as T ?? found;
        }

        return found;
    }

    /// <summary>The position of a parameter.</summary>
    /// <exception cref="ArgumentException">There is none of that name.</exception>
    public int IndexOf(string name)
    {
        for (int i = 0; i < Parameters.Count; i++)
        {
            if (Parameters[i].Name == name)
            {
                return i;
            }
        }

        throw new ArgumentException(
            $"{this} has no parameter \"{name}\". It has: "
            + $"{string.Join(", ", Parameters.Select(p => p.Name).DefaultIfEmpty("none"))}.",
            nameof(name));
    }

    /// <summary>The class and the name, as in <c>DogService.Adopt</c>.</summary>
    public override string ToString() => $"{DeclaringType.Name.Split('`')[0]}.{Name}";

    /// <summary>The logger of one of the few real classes that this method is called on.</summary>
    internal ILogger LoggerOf(Type target)
    {
        var loggers = _loggers;
        foreach (var (type, known) in loggers)
        {
            if (ReferenceEquals(type, target))
            {
                return known;
            }
        }

        var logger = Loggers.Get(target);
        _loggers = loggers.Length < MaxLoggers ? [.. loggers, (target, logger)] : loggers;
        return logger;
    }
}

/// <summary>A parameter or the result of an advised method.</summary>
public sealed class AdvisedValue
{
    private readonly Func<Attribute[]>? _attributes;

    /// <summary>For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public AdvisedValue(string name, Type type, Func<Attribute[]>? attributes = null)
    {
        Name = name;
        Type = type;
        _attributes = attributes;
    }

    /// <summary>The parameter's name, or <c>result</c>.</summary>
    public string Name { get; }

    /// <summary>Its type, without <c>ref</c>.</summary>
    public Type Type { get; }

    /// <summary>Whether it is an <c>out</c> parameter, which has no value before the method has run.</summary>
    public bool IsOut { get; init; }

    /// <summary>Whether it is a span or another <c>ref struct</c>, which advice can neither read nor change.</summary>
    public bool IsOpaque { get; init; }

    /// <summary>Its attributes, then those that it has in the methods that this one overrides or implements.</summary>
    public IReadOnlyList<Attribute> Attributes => field ??= _attributes?.Invoke() ?? [];

    /// <summary>The first of its attributes that is a <typeparamref name="T"/>, or null.</summary>
    public T? GetAttribute<T>()
        where T : Attribute => Attributes.OfType<T>().FirstOrDefault();
}
