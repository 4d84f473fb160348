using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Springwood.AspNetCore.Baggage;
using Springwood.AspNetCore.Errors;
using Springwood.AspNetCore.Parameters;
using Springwood.AspNetCore.Requests;

namespace Springwood.AspNetCore.Hosting;

/// <summary>Puts the request's unit of work around the whole pipeline.</summary>
internal sealed class WebStartupFilter(IOptions<SpringwoodWebOptions> settings) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app =>
    {
        app.Use(app.ApplicationServices.GetRequiredService<Diagnostics.PagePolls>().Around);
        Surround(app, next);
        app.ApplicationServices.GetRequiredService<Diagnostics.PageGuard>().Check(app.ApplicationServices);
    };

    private void Surround(IApplicationBuilder app, Action<IApplicationBuilder> next)
    {
        var options = settings.Value;
        if (!options.Enabled)
        {
            next(app);
            return;
        }

        var services = app.ApplicationServices;
        var loggers = services.GetRequiredService<ILoggerFactory>();
        var host = services.GetRequiredService<LogDestination>();
        var requests = services.GetRequiredService<RequestContext>();
        app.Use(rest => new RequestUnitMiddleware(rest, host, requests, options, loggers).InvokeAsync);
        app.Use(rest => new FailureMiddleware(rest, services, options.ErrorIds).InvokeAsync);
        if (options.MdcParameters)
        {
            var spotter = new RouteSpotter(app);
            next(spotter);
            MdcEndpointSource.Install(spotter, loggers.CreateLogger(WebLoggers.Setup));
        }
        else
        {
            next(app);
        }

        if (options.Baggage.Count > 0)
        {
            services.GetRequiredService<HttpClientObserver>().Start();
        }
    }
}
