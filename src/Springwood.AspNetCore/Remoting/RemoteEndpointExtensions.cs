using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Springwood.AspNetCore.Remoting;
using Springwood.CompilerServices;

namespace Springwood;

/// <summary>Exposes remote endpoints.</summary>
public static class RemoteEndpointExtensions
{
    /// <summary>
    /// Serves each method of a <see cref="RemoteEndpointAttribute"/> interface as <c>POST /remote/NAME/METHOD</c>, from the
    /// application's implementation. The result takes authorization and other conventions like any group of endpoints.
    /// </summary>
    /// <typeparam name="T">The interface.</typeparam>
    /// <param name="endpoints">The application, or a group of it.</param>
    public static IEndpointConventionBuilder MapRemoteEndpoint<T>(this IEndpointRouteBuilder endpoints)
        where T : class => Map(endpoints, ContractsOf(endpoints).Implemented(typeof(T)));

    /// <summary>
    /// Does what <see cref="MapRemoteEndpoint"/> does, for each such interface that the application implements. Authorization on
    /// the result holds for them all, beside that of each interface and method.
    /// </summary>
    /// <param name="endpoints">The application, or a group of it.</param>
    public static IEndpointConventionBuilder MapRemoteEndpoints(this IEndpointRouteBuilder endpoints)
    {
        var all = endpoints.MapGroup("");
        foreach (var contract in ContractsOf(endpoints).AllImplemented())
        {
            Map(all, contract);
        }

        return all;
    }

    private static RemoteContracts ContractsOf(IEndpointRouteBuilder endpoints) =>
        endpoints.ServiceProvider.GetService<RemoteContracts>()
        ?? throw new InvalidOperationException("MapRemoteEndpoint needs builder.AddSpringwood().");

    private static RouteGroupBuilder Map(IEndpointRouteBuilder endpoints, RemoteContract contract)
    {
        var json = RemoteContracts.JsonOf(endpoints.ServiceProvider);
        var group = endpoints.MapGroup(RemoteContracts.PathOf(contract));

        // A caller that is refused needs 401 or 403, not the way to a sign-in page.
        group.DisableCookieRedirect();
        foreach (var method in contract.Methods)
        {
            group.MapPost(method.Name, new RemoteServer(contract, method, json).ServeAsync)
                .WithMetadata([.. method.Attributes()]);
        }

        return group;
    }
}
