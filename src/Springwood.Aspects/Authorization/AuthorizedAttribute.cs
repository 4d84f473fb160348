using System.Diagnostics;
using System.Security.Claims;
using Springwood.Aspects;

namespace Springwood;

/// <summary>
/// Lets a method run only for a signed-in <see cref="CurrentUser"/> who has a role, or meets a policy. Where a method and its
/// class both have one, the user must pass both.
/// </summary>
[AspectOrder(-200)]
[AttributeUsage(Targets, AllowMultiple = true)]
[StackTraceHidden]
public sealed class AuthorizedAttribute : AspectAttribute
{
    /// <summary>Asks for a signed-in user.</summary>
    public AuthorizedAttribute()
    {
    }

    /// <summary>Asks for a user who meets an ASP.NET Core policy.</summary>
    public AuthorizedAttribute(string policy) => Policy = policy;

    /// <summary>The name of an ASP.NET Core policy.</summary>
    public string? Policy { get; init; }

    /// <summary>Roles, parted by commas. The user needs one of them.</summary>
    public string? Roles { get; init; }

    /// <summary>The name of the parameter whose argument is the policy's resource.</summary>
    public string? Resource { get; init; }

    /// <summary>Advises a synchronous method. It waits for a policy whose handler is asynchronous.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        CheckAsync(call.Method, call.Instance, ResourceOf(ref call)).GetAwaiter().GetResult();
        return call.Proceed();
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        await CheckAsync(call.Method, call.Instance, ResourceOf(ref call));
        return await call.ProceedAsync().ConfigureAwait(false);
    }

    private object? ResourceOf<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        if (Resource is null)
        {
            return null;
        }

        return Policy is null
            ? throw new InvalidOperationException($"[Authorized] on {call.Method} has a Resource, but no Policy to check it.")
            : call.GetArgument<object?>(Resource);
    }

    private async Task CheckAsync(AdvisedMethod method, object? instance, object? resource)
    {
        var user = UserSource.IsInUse && CurrentUser.Explicit is null && AspectServices.Find<UserSource>(instance) is { } source
            ? await source.GetAsync(method, instance).ConfigureAwait(false)
            : CurrentUser.Principal;
        if (user is null || !user.Identities.Any(identity => identity.IsAuthenticated))
        {
            throw new AccessDeniedException($"{method} needs a signed-in user, and there is none.", hasUser: false);
        }

        if (Roles?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Any(user.IsInRole) == false)
        {
            throw new AccessDeniedException($"{method} needs one of the roles \"{Roles}\".", hasUser: true);
        }

        if (Policy is not null && !await MeetsPolicyAsync(user, instance, resource).ConfigureAwait(false))
        {
            throw new AccessDeniedException($"{method} needs a user who meets the policy \"{Policy}\".", hasUser: true);
        }
    }

    private Task<bool> MeetsPolicyAsync(ClaimsPrincipal user, object? instance, object? resource) =>
        (AspectServices.Find<IPolicyChecker>(instance) ?? throw AspectServices.Missing(
            typeof(IPolicyChecker), instance, null,
            "The package Springwood.AspNetCore adds one for ASP.NET Core's policies, in any host."))
        .IsAllowedAsync(user, Policy!, resource);
}
