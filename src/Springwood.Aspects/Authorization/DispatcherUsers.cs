using System.Runtime.CompilerServices;
using System.Security.Claims;
using Springwood.Context;

namespace Springwood.Aspects;

/// <summary>
/// Synchronization contexts that each serve one user, as a Blazor circuit's does. Work that is sent to one brings its sender's
/// flow along, and must not be done with the sender's rights.
/// </summary>
internal static class DispatcherUsers
{
    private static readonly ConditionalWeakTable<SynchronizationContext, UnitServices> Owners = [];

    /// <summary>The owner of the current dispatcher, while that runs the work of another's unit.</summary>
    public static UnitServices? OtherThanUnits =>
        SynchronizationContext.Current is { } dispatcher && Owners.TryGetValue(dispatcher, out var owner)
        && UnitServices.Current is { } unit && unit != owner ? owner : null;

    public static void Add(SynchronizationContext dispatcher, UnitServices owner) => Owners.AddOrUpdate(dispatcher, owner);

    /// <summary>The user of the current dispatcher, if it has an owner, and else the given one.</summary>
    public static ClaimsPrincipal? InPlaceOf(ClaimsPrincipal user) =>
        SynchronizationContext.Current is { } dispatcher && Owners.TryGetValue(dispatcher, out var owner) ? owner.User : user;
}
