using System.Security.Claims;

namespace Springwood.AspNetCore.Requests;

/// <summary>A request's scope and user, read when advice asks, which is after authentication has run.</summary>
internal sealed class RequestServices(HttpContext context) : UnitServices
{
    public HttpContext Context => context;

    public override IServiceProvider Provider => context.RequestServices;

    public override ClaimsPrincipal? User => context.User;
}
