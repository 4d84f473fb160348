using Microsoft.Extensions.DependencyInjection;
using Springwood.EntityFrameworkCore;

namespace Springwood;

/// <summary>Registers a transaction manager for EF Core.</summary>
public static class DbContextTransactionExtensions
{
    /// <summary>
    /// Runs <see cref="TransactionalAttribute"/> methods in a transaction of their scope's own context, inside its execution
    /// strategy. Changes that are still unsaved when a method ends are saved before the commit.
    /// </summary>
    /// <typeparam name="TContext">A context that is registered with <c>AddDbContext</c>.</typeparam>
    /// <param name="services">The services.</param>
    /// <param name="name">The manager's name, if there are several.</param>
    public static IServiceCollection AddTransactions<TContext>(this IServiceCollection services, string? name = null)
        where TContext : DbContext => services
            .AddTransactionManager<TContext>(ServiceLifetime.Scoped, CreateManager<TContext>, name)
            .ConfigureDbContext<TContext>(options => options.AddInterceptors(CommandRouter.Instance), ServiceLifetime.Singleton);

    private static DbContextTransactionManager CreateManager<TContext>(IServiceProvider scope)
        where TContext : DbContext =>
        new(scope.GetRequiredService<TContext>(), scope.GetRequiredService<IServiceScopeFactory>(), typeof(TContext));
}
