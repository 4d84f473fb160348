using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;
using Springwood.AspNetCore.Diagnostics;
using Springwood.History;
using Springwood.Logging.Diagnosis;

namespace Springwood;

/// <summary>Maps the diagnostics page.</summary>
public static class SpringwoodEndpointExtensions
{
    /// <summary>
    /// Serves a page that searches the service's logs, with a live tail, errors, levels, targets and health, and its JSON API.
    /// Outside Development the application does not start unless you call <c>RequireAuthorization</c> on the result.
    /// </summary>
    /// <param name="endpoints">The application, or a group of it.</param>
    /// <param name="path">Where the page is.</param>
    /// <param name="tailSize">How many of the last events are kept in memory.</param>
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
        MapHistory(group, engine, engine.KeepTail(tailSize), services);
        MapHealth(group, engine, changes, services);
        return group;
    }

    private static void MapHistory(RouteGroupBuilder group, LogEngine engine, EventTail tail, IServiceProvider services)
    {
        var time = services.GetService<TimeProvider>() ?? TimeProvider.System;
        var history = new EngineHistory(engine, tail, services.GetServices<ILogHistory>(), time);
        group.MapGet("/events", new EventsApi(engine, tail.Events, time).ListAsync);
        var stopping = services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        new SearchApi(history.Open, time) { Stopping = stopping }.Map(group);
    }

    private static void MapHealth(RouteGroupBuilder group, LogEngine engine, Changes changes, IServiceProvider services)
    {
        var host = services.GetRequiredService<IHostEnvironment>();
        var about = new AboutApi(
            $"{engine.Service} · {host.EnvironmentName}", "tail", "search", "errors", "levels", "targets", "health");
        var outbox = new OutboxApi(services, changes);
        group.MapGet("/about", about.GetAsync);
        group.MapGet("/status", new StatusApi(engine, services).GetAsync);
        group.MapGet("/outbox", outbox.ListAsync);
        group.MapPost("/outbox/retry", Changes.Guarded(outbox.RetryAsync));
        group.MapPost("/outbox/discard", Changes.Guarded(outbox.DiscardAsync));
    }
}
