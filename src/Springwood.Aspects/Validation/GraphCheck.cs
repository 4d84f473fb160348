using System.Collections;
using System.ComponentModel.DataAnnotations;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.CompilerServices;
using Springwood.Values;

namespace Springwood.Aspects;

/// <summary>Checks values, their members and their elements, and collects what is wrong.</summary>
internal sealed class GraphCheck(object? instance, IReadOnlyList<string> groups) : IServiceProvider
{
    private const int MaxDepth = 64;
    private const int MaxErrors = 200;

    private HashSet<object>? _seen;
    private List<(IModelValidator Validator, object Value, string Path)>? _pending;
    private int _errorCount;

    public Dictionary<string, string[]>? Errors { get; private set; }

    /// <summary>Whether validator classes have yet to run.</summary>
    public bool HasPending => _pending is not null;

    public void Run(AdvisedValue declared, object? value)
    {
        int before = _errorCount;
        Apply(declared.Attributes, value, instance ?? this, declared.Name, declared.Name);
        Descend(value, declared.Name, 0);
        if (_errorCount == before)
        {
            FindValidators(value, declared.Name);
            foreach (var (item, path) in ElementsOf(value, declared.Name))
            {
                FindValidators(item, path);
            }
        }
    }

    public async ValueTask RunPendingAsync(CancellationToken cancellation)
    {
        foreach (var (validator, value, path) in _pending!.TakeWhile(_ => _errorCount < MaxErrors))
        {
            AddAll(await validator.ValidateObjectAsync(value, groups, cancellation).ConfigureAwait(false), value, path);
        }
    }

    /// <summary>For a rule that asks its <see cref="ValidationContext"/> for a service.</summary>
    public object? GetService(Type serviceType) => AspectServices.ProviderFor(instance)?.GetService(serviceType);

    public override string ToString() => string.Join(" ", Errors?.Select(e => $"{e.Key}: {string.Join(" ", e.Value)}") ?? []);

    private void Descend(object? value, string path, int depth)
    {
        if (value is null || _errorCount >= MaxErrors || ModelRules.Of(value.GetType()) is not { } rules
            || !(_seen ??= new(ReferenceEqualityComparer.Instance)).Add(value))
        {
            return;
        }

        if (depth == MaxDepth)
        {
            Add(path, $"It is nested more than {MaxDepth} deep.");
            return;
        }

        int before = _errorCount;
        foreach (var (property, attributes) in rules.Members)
        {
            object? member = property.GetValue(value, System.Reflection.BindingFlags.DoNotWrapExceptions, null, null, null);
            Apply(attributes, member, value, property.Name, $"{path}.{property.Name}");
            Descend(member, $"{path}.{property.Name}", depth + 1);
        }

        foreach (var (element, at) in ElementsOf(value, path))
        {
            Descend(element, at, depth + 1);
        }

        // As in DataAnnotations' own validator, rules about the whole may take its members to be valid.
        if (_errorCount == before)
        {
            var context = new ValidationContext(value, value.GetType().Name, this, null);
            var results = RulesAmong(rules.OfWhole).Select(rule => rule.GetValidationResult(value, context));
            AddAll(results.Concat((value as IValidatableObject)?.Validate(context) ?? []), value, path);
        }
    }

    private void FindValidators(object? value, string path)
    {
        foreach (var validator in value is null ? [] : ModelValidators.Of(value, instance))
        {
            (_pending ??= []).Add((validator, value!, path));
        }
    }

    private IEnumerable<ValidationAttribute> RulesAmong(IReadOnlyList<Attribute> attributes) =>
        attributes.OfType<ValidationAttribute>().Where(rule => ValidationGroupAttribute.Holds(rule, attributes, groups));

    private void AddAll(IEnumerable<ValidationResult?> results, object model, string path)
    {
        foreach (var result in results.OfType<ValidationResult>())
        {
            foreach (string name in result.MemberNames.DefaultIfEmpty(""))
            {
                Add(name is "" ? path : $"{path}.{name}", SecretMessages.Screen(result.ErrorMessage, model, name ?? ""));
            }
        }
    }

    // Only of a collection that could hold something to check, so that a long array of numbers is not walked.
    private static IEnumerable<(object? Element, string Path)> ElementsOf(object? value, string path) =>
        value is IEnumerable or ITuple && ModelRules.MayHoldModels(value.GetType()) ? Enumerate(value, path) : [];

    private static IEnumerable<(object?, string)> Enumerate(object value, string path)
    {
        if (value is IDictionary dictionary)
        {
            foreach (DictionaryEntry entry in dictionary)
            {
                yield return (entry.Value, string.Create(CultureInfo.InvariantCulture, $"{path}[{entry.Key}]"));
            }
        }
        else if (value is ITuple tuple)
        {
            for (int i = 0; i < tuple.Length; i++)
            {
                yield return (tuple[i], string.Create(CultureInfo.InvariantCulture, $"{path}.Item{i + 1}"));
            }
        }
        else if (value is IEnumerable elements && (value is ICollection || CollectionTypes.IsListed(value)) && !IsUnset(value))
        {
            int index = 0;
            foreach (object? element in elements)
            {
                yield return (element, string.Create(CultureInfo.InvariantCulture, $"{path}[{index++}]"));
            }
        }
    }

    // The default ImmutableArray or ArraySegment has no array, and throws when it is enumerated.
    [UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "A struct needs no constructor.")]
    private static bool IsUnset(object collection) =>
        collection is ValueType && collection.Equals(RuntimeHelpers.GetUninitializedObject(collection.GetType()));

    private void Apply(IReadOnlyList<Attribute> attributes, object? value, object owner, string name, string path)
    {
        // A missing value gets that one message.
        foreach (var rule in RulesAmong(attributes).OrderBy(rule => rule is not RequiredAttribute))
        {
            string shown = attributes.OfType<DisplayAttribute>().FirstOrDefault()?.GetName() ?? name;
            if (rule.GetValidationResult(value, new ValidationContext(owner, shown, this, null) { MemberName = name })
                is { } result)
            {
                Add(path, result.ErrorMessage);
                if (rule is RequiredAttribute)
                {
                    return;
                }
            }
        }
    }

    private void Add(string path, string? message)
    {
        _errorCount++;
        (Errors ??= [])[path] = [.. Errors.GetValueOrDefault(path, []), message ?? "It is invalid."];
    }
}
