using System.Security.Claims;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Aspects;

namespace Springwood;

/// <summary>Tells <see cref="AuthorizedAttribute"/> where the user comes from.</summary>
public static class CurrentUserServiceExtensions
{
    /// <summary>
    /// Has each check ask a service of yours for the user, in place of the request. Only <see cref="CurrentUser.Set"/> comes
    /// before it.
    /// </summary>
    /// <typeparam name="TService">A service that you register, with any lifetime.</typeparam>
    /// <param name="services">The services.</param>
    /// <param name="userOf">Gives the user, or null if nobody is signed in.</param>
    public static IServiceCollection AddCurrentUser<TService>(
        this IServiceCollection services, Func<TService, ClaimsPrincipal?> userOf)
        where TService : class
    {
        ArgumentNullException.ThrowIfNull(userOf);
        return services.AddCurrentUser<TService>(service => Task.FromResult(userOf(service)));
    }

    /// <inheritdoc cref="AddCurrentUser{TService}(IServiceCollection, Func{TService, ClaimsPrincipal})"/>
    public static IServiceCollection AddCurrentUser<TService>(
        this IServiceCollection services, Func<TService, Task<ClaimsPrincipal?>> userOf)
        where TService : class
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(userOf);
        UserSource.IsInUse = true;
        return services.AddSingleton(new UserSource(typeof(TService), instance => userOf(Advice.GetService<TService>(instance))));
    }
}
