using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;
using Springwood.EntityFrameworkCore;

namespace Springwood;

/// <summary>Registers a transaction manager for EF Core.</summary>
public static class DbContextTransactionExtensions
{
    /// <summary>
    /// Runs <see cref="TransactionalAttribute"/> methods in a transaction of their scope's own context, inside its execution
    /// strategy. Changes that are still unsaved when a method ends are saved before the commit. Contexts from a factory work in
    /// that transaction too, and it and EF Core's own transactions join each other.
    /// </summary>
    /// <typeparam name="TContext">
    /// A context that is registered with <c>AddDbContext</c>, <c>AddDbContextFactory</c> or their pooled forms.
    /// </typeparam>
    /// <param name="services">The services.</param>
    /// <param name="name">The manager's name, if there are several.</param>
    public static IServiceCollection AddTransactions<TContext>(this IServiceCollection services, string? name = null)
        where TContext : DbContext
    {
        TrackingListener.Start();
        var registration = new ContextRegistration(services, typeof(TContext), name)
        {
            OptionsType = typeof(DbContextOptions<TContext>),
            FactoryType = typeof(IDbContextFactory<TContext>),
        };
        return services
            .AddTransactionManager<TContext>(
                ServiceLifetime.Scoped, scope => new DbContextTransactionManager(scope, registration), name)
            .ConfigureDbContext<TContext>(options => Configure(options, registration), ServiceLifetime.Singleton);
    }

    private static void Configure(DbContextOptionsBuilder options, ContextRegistration registration)
    {
        if (options.Options.FindExtension<TransactionsExtension>() is null)
        {
            options.AddInterceptors(CommandRouter.Instance);
            ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(new TransactionsExtension(registration));
        }
    }
}
