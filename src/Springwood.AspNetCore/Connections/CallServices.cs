using System.Security.Claims;

namespace Springwood.AspNetCore.Connections;

/// <summary>The scope and the user of a connection, or of one call on it. The user may change meanwhile.</summary>
internal sealed class CallServices(IServiceProvider provider, Func<ClaimsPrincipal?> user) : UnitServices
{
    public override IServiceProvider Provider => provider;

    public override ClaimsPrincipal? User => user();
}
