using System.Security.Claims;

namespace Springwood.Context;

/// <summary>The service scope and the user of an outermost unit. A request makes its scope only when asked for it.</summary>
internal abstract class UnitServices : IUnitFeature
{
    /// <summary>Those of the unit that this flow is in, while that lasts.</summary>
    public static UnitServices? Current => Flow.Top?.Unit?.Live?.Root is { HasEnded: false } root ? root.Services : null;

    public abstract IServiceProvider Provider { get; }

    public virtual ClaimsPrincipal? User => null;

    /// <summary>
    /// Whether this flow is still doing the work that began in the given unit. An awaited event is, and a job is not.
    /// </summary>
    public static bool Continues(UnitServices? origin)
    {
        for (var unit = Current; unit is not null && unit != origin && unit.Provider != origin?.Provider;)
        {
            if (unit.Provider is not IAwaitedWork work)
            {
                return false;
            }

            unit = work.Caller;
        }

        return true;
    }

    public static UnitServices Of(IServiceProvider provider) => new Given(provider);

    // A timer may hold the unit for long after its scope is gone.
    void IUnitFeature.End(MdcUnit unit) => unit.Features.Set<UnitServices>(null);

    private sealed class Given(IServiceProvider provider) : UnitServices
    {
        public override IServiceProvider Provider => provider;
    }
}

internal static class UnitServicesFeature
{
    extension(MdcUnit unit)
    {
        /// <summary>The service scope and user of this outermost unit, until it ends.</summary>
        public UnitServices? Services => unit.Features.Get<UnitServices>();
    }
}
