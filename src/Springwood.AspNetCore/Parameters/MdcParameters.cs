using System.Collections.Concurrent;
using System.Reflection;
using Springwood.AspNetCore.Parameters;

namespace Springwood.AspNetCore;

/// <summary>
/// Honours <c>[Mdc]</c> for a framework that calls handlers of its own, as gRPC does. It is a service of the host.
/// </summary>
public sealed class MdcParameters
{
    private readonly ConcurrentDictionary<MethodInfo, (int Position, MdcValue Value)[]> _methods = new();
    private readonly IServiceProvider _services;
    private readonly bool _isOn;

    internal MdcParameters(IServiceProvider services)
    {
        _services = services;
        _isOn = services.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value is { Enabled: true, MdcParameters: true };
    }

    /// <summary>Enriches the current unit with what is marked on a method's parameters, and inside their models.</summary>
    /// <param name="method">The handler that is about to be called.</param>
    /// <param name="arguments">Its arguments, in order. The last ones may be missing.</param>
    public void Enrich(MethodInfo method, IReadOnlyList<object?> arguments)
    {
        ArgumentNullException.ThrowIfNull(method);
        ArgumentNullException.ThrowIfNull(arguments);
        if (!_isOn)
        {
            return;
        }

        foreach (var (position, value) in _methods.GetOrAdd(method, Find, _services))
        {
            if (position < arguments.Count)
            {
                value.Enrich(arguments[position]);
            }
        }
    }

    private static (int, MdcValue)[] Find(MethodInfo method, IServiceProvider services)
    {
        var marks = new MdcMarks(services);
        return [.. from parameter in method.GetParameters() from value in marks.Of(parameter) select (parameter.Position, value)];
    }
}
