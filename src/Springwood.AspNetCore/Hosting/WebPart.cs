using System.ComponentModel;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Http;
using Springwood.AspNetCore.Authorization;
using Springwood.AspNetCore.Baggage;
using Springwood.AspNetCore.Errors;
using Springwood.AspNetCore.Hosting;
using Springwood.AspNetCore.Options;
using Springwood.AspNetCore.Parameters;
using Springwood.CompilerServices;
using Springwood.Hosting;

[assembly: SpringwoodPart(typeof(WebPart))]

namespace Springwood.AspNetCore.Hosting;

/// <summary>What <c>AddSpringwood()</c> adds to a web application. Generated code names it; yours need not.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class WebPart : IHostPart
{
    private string _applicationName = "";

    void IHostPart.Configure(IHostApplicationBuilder builder)
    {
        _applicationName = builder.Environment.ApplicationName;
        var services = builder.Services;
        services.AddOptions();
        services.AddSingleton<IValidateOptions<SpringwoodWebOptions>, WebOptionsValidator>();

        // First, so that what the user sets in code wins over configuration, on whichever side of AddSpringwood() it is.
        services.Insert(0, ServiceDescriptor.Singleton<IConfigureOptions<SpringwoodWebOptions>>(provider =>
            new WebOptionsBinder(
                builder.Configuration.GetSection(WebOptionsBinder.Section), provider.GetServices<ExpectedException>())));

        // First, so that the unit encloses the middleware of every other filter.
        services.Insert(0, ServiceDescriptor.Singleton<IStartupFilter, WebStartupFilter>());

        // First, because the first writer that accepts a problem ends the search.
        services.Insert(0, ServiceDescriptor.Singleton<IProblemDetailsWriter, ErrorIdStamp>());

        services.AddSingleton<Diagnostics.PageGuard>();
        services.AddSingleton<Diagnostics.PagePolls>();
        services.AddSingleton<MappedExceptions>();
        services.AddSingleton<Requests.RequestContext>();
        services.AddSingleton(root => new MdcParameters(root));
        services.TryAddTransient<IPolicyChecker, PolicyChecker>();
        services.AddSingleton<IDeveloperPageExceptionFilter, DeveloperPageFilter>();
        services.AddSingleton<IActionDescriptorProvider, MdcActionProvider>();
        services.AddSingleton<OutgoingBaggage>();
        services.AddSingleton<HttpClientObserver>();
        services.AddSingleton<IHttpMessageHandlerBuilderFilter, BaggageHandlerFilter>();
    }

    void IHostPart.Finish(IServiceCollection services)
    {
        // Last, so that the application's own handlers are asked first.
        services.AddSingleton<IExceptionHandler>(provider => provider.GetRequiredService<MappedExceptions>());

        Remoting.RemoteContracts.Add(services, SpringwoodHostExtensions.FindApplication(_applicationName));

        // By name, and not inlined, so that an application without MVC, SignalR or Blazor does not load them.
        var parts = services.LastOrDefault(
            d => d.ServiceType.Name == nameof(ApplicationPartManager) && d.ImplementationInstance is not null);
        if (parts is not null)
        {
            ControllerServices.Add(services, parts);
        }

        if (HasServiceOf(services, "Microsoft.AspNetCore.SignalR"))
        {
            Connections.HubCalls.AddTo(services);
        }

        if (HasServiceOf(services, "Microsoft.AspNetCore.Components.Server.Circuits"))
        {
            Connections.CircuitEvents.AddTo(services);
        }
    }

    private static bool HasServiceOf(IServiceCollection services, string typeNamespace) =>
        services.Any(descriptor => descriptor.ServiceType.Namespace == typeNamespace);
}
