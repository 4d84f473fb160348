using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Springwood.AspNetCore.Diagnostics;

namespace Springwood;

/// <summary>Maps the diagnostics page.</summary>
public static class SpringwoodEndpointExtensions
{
    /// <summary>
    /// Serves a page with the loggers' levels, targets, a live tail and the health of appenders, components and schedules, and
    /// its JSON API. Outside Development the application does not start unless you call <c>RequireAuthorization</c> on the
    /// result.
    /// </summary>
    /// <param name="endpoints">The application, or a group of it.</param>
    /// <param name="path">Where the page is.</param>
    /// <param name="tailSize">How many of the last events are kept for the tail and for timelines.</param>
    public static IEndpointConventionBuilder MapSpringwood(
        this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string path = "/springwood", int tailSize = 5000)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(tailSize, 1);
        var services = endpoints.ServiceProvider;
        var guard = services.GetService<PageGuard>()
            ?? throw new InvalidOperationException("MapSpringwood() needs builder.AddSpringwood().");
        var group = endpoints.MapGroup(path).WithMetadata(guard.Watch()).ExcludeFromDescription();
        if (services.GetRequiredService<Hosting.HostLogging>().Engine is not { } engine)
        {
            group.Map("/{**rest}", context => JsonAnswer.RefuseAsync(
                context, StatusCodes.Status503ServiceUnavailable, "The page is off, since Springwood:Logging:Enabled is false."));
            return group;
        }

        services.GetRequiredService<PagePolls>().Watch(path, engine);
        var changes = new Changes(engine, services.GetRequiredService<ILoggerFactory>());
        var levels = new LevelsApi(engine, changes);
        var targets = new TargetsApi(engine, changes);
        group.MapGet("/", PageFile.ServeAsync);
        group.MapGet("/loggers", levels.ListAsync);
        group.MapGet("/loggers/{name}", levels.GetAsync);
        group.MapPost("/loggers", Changes.Guarded(levels.Set));
        group.MapPost("/loggers/{name}", Changes.Guarded(levels.Set));
        group.MapGet("/targets", targets.ListAsync);
        group.MapPost("/targets", Changes.Guarded(targets.Add));
        group.MapPost("/targets/remove", Changes.Guarded(targets.Remove));
        group.MapGet("/events", new EventsApi(engine.KeepTail(tailSize).Events).ListAsync);
        group.MapGet("/status", new StatusApi(engine, services).GetAsync);
        return group;
    }
}
