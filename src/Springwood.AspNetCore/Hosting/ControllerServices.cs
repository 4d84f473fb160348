using System.Collections.Concurrent;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;
using Springwood.Components;

namespace Springwood.AspNetCore.Hosting;

/// <summary>
/// Has the container make the controllers that need injection or processing. MVC makes the others as it always does.
/// </summary>
internal sealed class ControllerServices(IControllerActivator usual, IServiceProviderIsService container, HashSet<Type> offered)
    : IControllerActivator
{
    private readonly ConcurrentDictionary<Type, bool> _isService = new();

    /// <summary>Registers each controller tentatively. One that nothing applies to is taken out again.</summary>
    public static void Add(IServiceCollection services, ServiceDescriptor partManager)
    {
        var activator = services.LastOrDefault(d => d.ServiceType == typeof(IControllerActivator) && !d.IsKeyedService);
        if (activator?.ImplementationType is not { Name: "DefaultControllerActivator" })
        {
            return;
        }

        var feature = new ControllerFeature();
        var setup = ComponentSetup.Of(services);
        ((ApplicationPartManager)partManager.ImplementationInstance!).PopulateFeature(feature);
        var registered = services.Select(d => d.ServiceType).ToHashSet();
        foreach (var controller in feature.Controllers.Where(controller => !registered.Contains(controller)))
        {
            services.Add(Describe(controller));
            setup.Tentative.Add(services[^1]);
        }

        // One that the application registered itself may be a singleton, which must not serve several requests.
        HashSet<Type> offered = [.. setup.Tentative.Select(d => d.ServiceType)];
        offered.UnionWith(
            services.Where(d => d.Lifetime != ServiceLifetime.Singleton).Select(d => d.ServiceType)
                .Intersect(feature.Controllers));
        setup.WhenWired = all => all.AddSingleton<IControllerActivator>(root => new ControllerServices(
            (IControllerActivator)ActivatorUtilities.CreateInstance(root, activator.ImplementationType),
            root.GetRequiredService<IServiceProviderIsService>(),
            offered));
    }

    public object Create(ControllerContext context) => IsService(context)
        ? context.HttpContext.RequestServices.GetRequiredService(context.ActionDescriptor.ControllerTypeInfo)
        : usual.Create(context);

    public void Release(ControllerContext context, object controller)
    {
        if (!IsService(context))
        {
            usual.Release(context, controller);
        }
    }

    public ValueTask ReleaseAsync(ControllerContext context, object controller) =>
        IsService(context) ? default : usual.ReleaseAsync(context, controller);

    [System.Diagnostics.CodeAnalysis.UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "MVC cannot be trimmed.")]
    private static ServiceDescriptor Describe(Type controller) => ServiceDescriptor.Transient(controller, controller);

    private bool IsService(ControllerContext context) => _isService.GetOrAdd(
        context.ActionDescriptor.ControllerTypeInfo, static (type, own) => own.Has(type), this);

    private bool Has(Type controller) => offered.Contains(controller) && container.IsService(controller);
}
