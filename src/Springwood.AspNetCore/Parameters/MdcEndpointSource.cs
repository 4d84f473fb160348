using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;

namespace Springwood.AspNetCore.Parameters;

/// <summary>Gives minimal API endpoints with <c>[Mdc]</c> marks a filter that enriches the request.</summary>
/// <remarks>
/// The framework has no global endpoint filter. But a source can build its endpoints as members of a group, and a group's
/// conventions can add filters, also to handlers that the request delegate generator compiled.
/// </remarks>
internal sealed class MdcEndpointSource(EndpointDataSource inner, IServiceProvider services, ILogger log) : EndpointDataSource
{
    public override IReadOnlyList<Endpoint> Endpoints
    {
        get
        {
            var marks = new MdcMarks(services);
            var plain = inner.Endpoints;
            if (!plain.Any(endpoint => IsMarked(endpoint.Metadata, marks)))
            {
                return plain;
            }

            if (WithFilters(marks) is not { } filtered)
            {
                return plain;
            }

            // The counts differ only if the source has just changed, and then its change token has us called again.
            if (filtered.Count != plain.Count)
            {
                return filtered;
            }

            return [.. plain.Zip(filtered, (first, second) => IsMarked(first.Metadata, marks) ? Either(first, second) : first)];
        }
    }

    /// <summary>Call it after the application has mapped its endpoints, and before the pipeline is built.</summary>
    public static void Install(RouteSpotter app, ILogger log)
    {
        var services = app.ApplicationServices;
        var originals = app.Routes.SelectMany(routes => routes.DataSources).ToList();
        foreach (var sources in app.Routes.Select(routes => routes.DataSources))
        {
            var wrapped = sources.Select(source => new MdcEndpointSource(source, services, log)).ToList();
            sources.Clear();
            foreach (var source in wrapped)
            {
                sources.Add(source);
            }
        }

        var marks = new MdcMarks(services);
        var all = (services.GetService<EndpointDataSource>() as CompositeEndpointDataSource)?.DataSources ?? [];
        foreach (var endpoint in all.Except(originals).SelectMany(source => source.Endpoints))
        {
            if (IsMarked(endpoint.Metadata, marks))
            {
                log.Warn($"[Mdc] has no effect on '{endpoint.DisplayName:@endpoint}', which is mapped in a branch that has "
                    + $"its own UseRouting(). Map it on the application or in a MapGroup, or call Mdc.Enrich in the handler.");
            }
        }
    }

    public override IChangeToken GetChangeToken() => inner.GetChangeToken();

    private IReadOnlyList<Endpoint>? WithFilters(MdcMarks marks)
    {
        try
        {
            return inner.GetGroupedEndpoints(new()
            {
                // No prefix at all, as for endpoints outside a group. An empty one would respell each route's text.
                Prefix = null!,
                Conventions = [endpoint => AddFilter(endpoint, marks)],
                ApplicationServices = services,
            });
        }
        catch (Exception exception)
        {
            // The same endpoints have just been built without us, so the application can run.
            log.Warn(exception, $"[Mdc] has no effect on the endpoints of {inner.GetType():@source}, which take no filter. "
                + $"Call Mdc.Enrich in their handlers.");
            return null;
        }
    }

    private static bool IsMarked(IEnumerable<object> metadata, MdcMarks marks) =>
        metadata.OfType<MethodInfo>().Any(handler => handler.GetParameters().Any(parameter => marks.Of(parameter).Length > 0));

    /// <summary>
    /// The framework skips a handler that has filters once the status is an error, which it is on an error page that a request is
    /// run again for. There the page matters more than its marks.
    /// </summary>
    private static Endpoint Either(Endpoint plain, Endpoint filtered) =>
        (plain.RequestDelegate, filtered) is ({ } withoutFilter, RouteEndpoint { RequestDelegate: { } withFilter } route)
            ? new RouteEndpoint(
                http => http.Response.StatusCode < StatusCodes.Status400BadRequest ? withFilter(http) : withoutFilter(http),
                route.RoutePattern,
                route.Order,
                route.Metadata,
                route.DisplayName)
            : filtered;

    private static void AddFilter(EndpointBuilder endpoint, MdcMarks marks)
    {
        if (IsMarked(endpoint.Metadata, marks))
        {
            endpoint.FilterFactories.Insert(
                0, (context, next) => Filter([.. context.MethodInfo.GetParameters().Select(marks.Of)], next));
        }
    }

    private static EndpointFilterDelegate Filter(MdcValue[][] parameters, EndpointFilterDelegate next) => context =>
    {
        // Filters also run after binding has failed, with defaults in place of the arguments.
        if (context.HttpContext.Response.StatusCode != StatusCodes.Status400BadRequest)
        {
            for (var i = 0; i < parameters.Length; i++)
            {
                foreach (var value in parameters[i])
                {
                    value.Enrich(context.Arguments[i]);
                }
            }
        }

        return next(context);
    };
}
