namespace Springwood.Components;

/// <summary>
/// Lifetimes under which Microsoft's container neither keeps nor disposes what a descriptor gives, as it does for any value that
/// it does not know. Otherwise it would dispose an object once for each service type, and before <c>[PreDestroy]</c> could run.
/// A <see cref="Slot"/> keeps the object instead.
/// </summary>
internal static class Untracked
{
    private const int Flag = 16;

    public static ServiceLifetime Of(ServiceLifetime lifetime) => (ServiceLifetime)((int)lifetime | Flag);

    public static bool Is(ServiceLifetime lifetime) => ((int)lifetime & Flag) != 0;

    public static ServiceLifetime Real(ServiceLifetime lifetime) => (ServiceLifetime)((int)lifetime & ~Flag);
}
