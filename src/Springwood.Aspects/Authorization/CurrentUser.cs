using System.Security.Claims;
using Springwood.Aspects;
using Springwood.Context;

namespace Springwood;

/// <summary>The user against whom <see cref="AuthorizedAttribute"/> checks.</summary>
public static class CurrentUser
{
    private static readonly AsyncLocal<Scope?> Ambient = new();

    /// <summary>The user that was set for this flow, else that of the current request, else null.</summary>
    public static ClaimsPrincipal? Principal => Explicit ?? OfUnit;

    internal static ClaimsPrincipal? Explicit =>
        Ambient.Value is { } scope && scope.Unit == UnitServices.Current && !scope.IsOfSender ? scope.User : null;

    // A job has no user, wherever it runs.
    private static ClaimsPrincipal? OfUnit => UnitServices.Current?.User is { } user ? DispatcherUsers.InPlaceOf(user) : null;

    /// <summary>
    /// Sets the user of this flow until the result is disposed. A request, job or message that begins meanwhile has its own user,
    /// so a server started here does not serve everyone as this one.
    /// </summary>
    public static IDisposable Set(ClaimsPrincipal user)
    {
        ArgumentNullException.ThrowIfNull(user);
        return Ambient.Value = new Scope(user, Ambient.Value, UnitServices.Current);
    }

    private sealed record Scope(ClaimsPrincipal User, Scope? Outer, UnitServices? Unit) : IDisposable
    {
        private readonly SynchronizationContext? _dispatcher = SynchronizationContext.Current;

        public bool IsOfSender => _dispatcher != SynchronizationContext.Current && DispatcherUsers.OtherThanUnits is not null;

        public void Dispose()
        {
            for (var scope = Ambient.Value; scope is not null; scope = scope.Outer)
            {
                if (ReferenceEquals(scope, this))
                {
                    Ambient.Value = Outer;
                }
            }
        }
    }
}
