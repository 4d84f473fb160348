namespace Springwood.Components;

/// <summary>Finds the links of a cycle that the container made by itself, and that Springwood therefore did not see.</summary>
internal static class CycleLinks
{
    public const string Fix =
        "Take one of them as Lazy<T> or Func<T>. Singletons may also refer to each other through [Inject] properties.";

    /// <summary>The classes through whose constructors a service leads to a type.</summary>
    public static Type[] Between(Type? asked, Type reached, IServiceCollection services)
    {
        var classes = services.Where(d => d is { IsKeyedService: false, ImplementationType: not null })
            .ToLookup(d => d.ServiceType, d => d.ImplementationType!);
        var open = new Queue<(Type Service, Type[] Path)>(asked is null ? [] : [(asked, [])]);
        var seen = new HashSet<Type>();
        while (open.TryDequeue(out var next))
        {
            var service = TypedValues.ItemOf(next.Service) ?? next.Service;
            if (service.IsAssignableFrom(reached) && (next.Path.Length > 0 || !classes.Contains(service)))
            {
                return next.Path;
            }

            foreach (var type in classes[service].Where(seen.Add))
            {
                foreach (var parameter in Constructors.Of(type, isDeclared: false).SelectMany(c => c.GetParameters()))
                {
                    open.Enqueue((parameter.ParameterType, [.. next.Path, type]));
                }
            }
        }

        return [];
    }
}
