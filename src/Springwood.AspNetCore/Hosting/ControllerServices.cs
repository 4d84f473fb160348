using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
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
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Add(IServiceCollection services, ServiceDescriptor partManager)
    {
        var activator = services.LastOrDefault(d => d.ServiceType == typeof(IControllerActivator) && !d.IsKeyedService);
        if (activator is null || activator.ImplementationType == typeof(ServiceBasedControllerActivator))
        {
            return;
        }

        var feature = new ControllerFeature();
        ((ApplicationPartManager)partManager.ImplementationInstance!).PopulateFeature(feature);
        var registered = services.Select(d => d.ServiceType).ToHashSet();
        var unregistered = feature.Controllers.Where(controller => !registered.Contains(controller)).ToList();
        if (activator.ImplementationType?.Assembly != typeof(IControllerActivator).Assembly)
        {
            WarnOfUnprocessed(unregistered);
            return;
        }

        var setup = ComponentSetup.Of(services);
        foreach (var controller in unregistered)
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

    private static void WarnOfUnprocessed(List<TypeInfo> controllers)
    {
        foreach (var controller in controllers.Where(HasComponentAttributes))
        {
            StatusChannel.Process.Report(new(
                StatusLevel.Warning,
                $"[Inject] and the other attributes of components have no effect on {controller}, since the application's own "
                + "IControllerActivator makes it. Register the controller, and have the activator take it from the request's "
                + "services."));
        }
    }

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "MVC cannot be trimmed.")]
    private static bool HasComponentAttributes(Type controller)
    {
        bool hasOwn = controller.GetMembers(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            .SelectMany(member => member.CustomAttributes)
            .Any(attribute => attribute.AttributeType.Assembly == typeof(InjectAttribute).Assembly);
        return hasOwn || (controller.BaseType is { } baseClass && HasComponentAttributes(baseClass));
    }

    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "MVC cannot be trimmed.")]
    private static ServiceDescriptor Describe(Type controller) => ServiceDescriptor.Transient(controller, controller);

    private bool IsService(ControllerContext context) => _isService.GetOrAdd(
        context.ActionDescriptor.ControllerTypeInfo, static (type, own) => own.Has(type), this);

    private bool Has(Type controller) => offered.Contains(controller) && container.IsService(controller);
}
