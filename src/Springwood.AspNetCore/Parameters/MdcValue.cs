using System.Reflection;

namespace Springwood.AspNetCore.Parameters;

/// <summary>A context key, and the properties that lead from a bound argument to its value. None: the argument itself.</summary>
internal sealed record MdcValue(string Key, PropertyInfo[] Path)
{
    /// <summary>The mark that makes the value secret, if it has one.</summary>
    public Attribute? Secret { get; init; }

    public void Enrich(object? argument)
    {
        var value = argument;
        var step = 0;
        try
        {
            for (; step < Path.Length && value is not null; step++)
            {
                value = Path[step].GetValue(value);
            }
        }
        catch (TargetInvocationException thrown)
        {
            // A getter may throw on a model that is yet to be validated, and context must not fail the request.
            value = $"[{Path[step].Name} threw {thrown.InnerException?.GetType().Name}]";
        }

        if (value is not null)
        {
            Mdc.Enrich(Key, Secret is null ? value : CompilerServices.Secrets.Hide(Secret, value));
        }
    }
}
