namespace Springwood.Components;

/// <summary>
/// Keeps an eye on the application's factories that Springwood does not otherwise touch. They keep their lifetime and their
/// disposal, but a cycle through them is found, and an advised product learns its scope.
/// </summary>
internal static class FactoryWatch
{
    public static ServiceDescriptor Around(
        ServiceDescriptor descriptor, IServiceCollection services, IAdviceBinder? advice, Action<object, IServiceProvider> bind)
    {
        var factory = descriptor.Factory()!;
        var type = descriptor.DeclaredType();
        int mostRepeats = Step.MostRepeatsOf(descriptor.Lifetime);
        Tuple<Type, bool>? last = null;
        return new(descriptor.ServiceType, descriptor.ServiceKey, (scope, key) =>
        {
            using var step = new Step(key is null ? descriptor : (descriptor, key), type, scope, services, mostRepeats);
            object? product = step.Call(factory, key);
            if (product is not null && advice is not null && IsAdvised(product.GetType()))
            {
                bind(product, scope);
            }

            return product!;
        }, descriptor.Lifetime);

        bool IsAdvised(Type made) =>
            (last is { } known && known.Item1 == made ? known : last = new(made, advice!.IsAdvised(made))).Item2;
    }

    /// <summary>In an application without components, where the product may be of a class of its own.</summary>
    public static void WhereOwn(IServiceCollection services, IAdviceBinder advice)
    {
        for (int i = 0; i < services.Count; i++)
        {
            if (services[i].IsApplicationFactory() && services[i].DeclaredType() is var type
                && (type.IsAbstract || !TypeNames.IsPlatform(type)))
            {
                services[i] = Around(services[i], services, advice, advice.Bind);
            }
        }
    }
}
