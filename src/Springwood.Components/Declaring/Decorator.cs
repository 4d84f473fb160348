namespace Springwood.Components;

/// <summary>Says how each instance of one service type is to be wrapped.</summary>
/// <param name="Service">The service, which may be an open generic.</param>
/// <param name="By">The decorator's class or its author, for messages.</param>
/// <param name="Wrap">Makes the wrapper. Without it, <paramref name="By"/> is constructed around the instance.</param>
internal sealed record Decorator(Type Service, Type By, Func<object, IServiceProvider, object>? Wrap)
{
    /// <summary>Whether it is generated, and so passes <c>Dispose</c> on to an object that is disposed in any case.</summary>
    public bool IsAdvice { get; init; }

    /// <summary>Whether the wrapper also stands for the other service types that it has.</summary>
    public bool IsForAll { get; init; }

    /// <summary>Whether it is about a registration's service. A constraint may still keep it from wrapping that.</summary>
    public bool IsAbout(Type service)
    {
        bool isEitherOpen = service.IsGenericTypeDefinition || Service.IsGenericTypeDefinition;
        return isEitherOpen ? Generics.Open(service) == Generics.Open(Service) : service == Service;
    }

    /// <summary>Whether it wraps a registration's service, or may once an open one is closed.</summary>
    public bool Matches(Type service) => service.IsGenericTypeDefinition ? IsAbout(service) : For(service) is not null;

    /// <summary>The decorator for a closed service. Null if that is another, or breaks the decorator's constraints.</summary>
    public Decorator? For(Type service)
    {
        if (!IsAbout(service))
        {
            return null;
        }

        var by = By.IsGenericTypeDefinition ? Generics.TryCloseAs(By, service) : By;
        return by is null ? null : this with { Service = service, By = by };
    }

    /// <summary>Such as <c>advice for Shelter.IDog</c>.</summary>
    public override string ToString() => $"{(IsAdvice ? "advice" : "a decorator")} for {TypeNames.Of(Service)}";
}
