using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace Springwood;

/// <summary>
/// Checks the values of a type for <see cref="ValidatedAttribute"/>: each argument and result of that type, and the items of one
/// that is a collection. Register it in the container, or make it a component.
/// </summary>
/// <typeparam name="T">The class, or a base class or interface of it.</typeparam>
public interface IModelValidator<T> : IModelValidator
    where T : class
{
    /// <summary>What is wrong with a value whose DataAnnotations hold. Each result's member names are paths within it.</summary>
    /// <param name="value">The value.</param>
    /// <param name="groups">The groups of the method.</param>
    /// <param name="cancellationToken">The method's own, if it has one.</param>
    ValueTask<IEnumerable<ValidationResult>> ValidateAsync(
        T value, IReadOnlyList<string> groups, CancellationToken cancellationToken);

    /// <inheritdoc/>
    ValueTask<IEnumerable<ValidationResult>> IModelValidator.ValidateObjectAsync(
        object value, IReadOnlyList<string> groups, CancellationToken cancellationToken) =>
        ValidateAsync((T)value, groups, cancellationToken);
}

/// <summary>What all validators share. Implement <see cref="IModelValidator{T}"/>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IModelValidator
{
    /// <summary>Checks a value of the validator's type.</summary>
    ValueTask<IEnumerable<ValidationResult>> ValidateObjectAsync(
        object value, IReadOnlyList<string> groups, CancellationToken cancellationToken);
}
