using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Springwood.EntityFrameworkCore;

/// <summary>Shows each command of a context to that context's transaction manager before it runs.</summary>
internal sealed class CommandRouter : DbCommandInterceptor
{
    public static readonly CommandRouter Instance = new();

    private static readonly ConditionalWeakTable<DbContext, DbContextTransactionManager> Managers = [];

    public static void Watch(DbContext context, DbContextTransactionManager manager) => Managers.AddOrUpdate(context, manager);

    public static bool IsIn(DbContext context) =>
        context.GetService<IDbContextOptions>().FindExtension<CoreOptionsExtension>()?.Interceptors?.Contains(Instance) == true;

    public override DbCommand CommandInitialized(CommandEndEventData eventData, DbCommand result)
    {
        if (eventData.Context is { } context && Managers.TryGetValue(context, out var manager))
        {
            manager.Route(result);
        }

        return result;
    }
}
