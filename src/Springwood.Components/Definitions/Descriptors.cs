using Microsoft.Extensions.Hosting;

namespace Springwood.Components;

/// <summary>Reads a descriptor, keyed or not.</summary>
internal static class Descriptors
{
    public static object? Instance(this ServiceDescriptor d) =>
        d.IsKeyedService ? d.KeyedImplementationInstance : d.ImplementationInstance;

    public static Type? Class(this ServiceDescriptor d) => d.IsKeyedService ? d.KeyedImplementationType : d.ImplementationType;

    public static Delegate? Lambda(this ServiceDescriptor d) =>
        d.IsKeyedService ? d.KeyedImplementationFactory : d.ImplementationFactory;

    public static Func<IServiceProvider, object?, object>? Factory(this ServiceDescriptor d)
    {
        if (d.IsKeyedService)
        {
            return d.KeyedImplementationFactory;
        }

        return d.ImplementationFactory is { } factory ? (scope, _) => factory(scope) : null;
    }

    /// <summary>The class, or what a factory says that it returns.</summary>
    public static Type DeclaredType(this ServiceDescriptor d)
    {
        if (d.Lambda() is not { } lambda)
        {
            return d.Class()?.UnderlyingSystemType ?? d.Instance()!.GetType();
        }

        var returned = lambda.GetType().GenericTypeArguments[^1];
        return returned.IsAssignableTo(d.ServiceType) ? returned : d.ServiceType;
    }

    /// <summary>The host resolves these before anything can be processed, or looks for them by their descriptors.</summary>
    public static bool IsTheHosts(Type service) =>
        service == typeof(IHost) || service == typeof(IHostLifetime) || service == typeof(HostBuilderContext);

    /// <summary>Gives a collection other descriptors in place of all that it has.</summary>
    public static void ReplaceAll(this IServiceCollection services, List<ServiceDescriptor> descriptors)
    {
        services.Clear();
        foreach (var descriptor in descriptors)
        {
            services.Add(descriptor);
        }
    }

    /// <summary>Whether it is a factory that may return one of the application's own classes.</summary>
    public static bool IsApplicationFactory(this ServiceDescriptor d) =>
        d.Lambda() is { } lambda && !TypeNames.IsSpringwood(d.ServiceType)
            && (!TypeNames.IsDotNet(d.DeclaredType())
                || !TypeNames.IsPlatform(lambda.Target?.GetType() ?? lambda.Method.DeclaringType ?? typeof(object)));
}
