using System.Diagnostics;
using System.Reflection;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Primitives;
using Springwood.Components;

namespace Springwood.AspNetCore.Tests;

/// <summary>Applications that replace parts of ASP.NET Core, or get other systems' headers.</summary>
public sealed class ForeignPartsTests
{
    [Fact]
    public async Task A_controller_that_the_applications_own_activator_makes_is_reported_as_not_injected()
    {
        await using var service = await new Service
        {
            After = builder => builder.Services.AddSingleton<IControllerActivator, OwnActivator>().AddControllers()
                .ConfigureApplicationPartManager(parts => parts.FeatureProviders.Add(new OwnActivator())),
        }.StartAsync(app => app.MapControllers());

        Assert.Equal("not injected", await service.Client.GetStringAsync("/own"));
        var warning = Assert.Single(StatusChannel.Process.Recent, message => message.Text.Contains("IControllerActivator"));
        Assert.Contains($"no effect on {typeof(Needy)}", warning.Text);
    }

    [Fact]
    public async Task Marked_endpoints_of_a_source_that_takes_no_filter_still_run_and_are_reported()
    {
        await using var service = await new Service().StartAsync(
            app => ((IEndpointRouteBuilder)app).DataSources.Add(new UngroupedSource()));

        Assert.Equal("Hugo", await service.Client.GetStringAsync("/dog"));
        var warnings = service.Logs.Logged(LogLevel.Warning).WithException<NotSupportedException>().AtLeastOnce();
        Assert.StartsWith("[Mdc] has no effect on the endpoints of", warnings[0].Message);
    }

    [Fact]
    public async Task SkyWalkings_header_is_not_read_while_no_layout_prints_it()
    {
        await using var service = await new Service().StartAsync(
            app => app.MapGet("/", () => Activity.Current.GetCustomProperty("sw8") is null ? "unread" : "read"));

        using var response = await service.GetAsync("/", ("sw8", "1-dHJhY2U=-c2VnbWVudA==-3-YQ==-Yg==-Yw==-ZA=="));

        Assert.Equal("unread", await response.Content.ReadAsStringAsync());
    }

    private sealed class Needy : ControllerBase
    {
        [Inject]
        public ILoggerFactory Loggers { get; set; }

        [HttpGet("/own")]
        public string Get() => Loggers is null ? "not injected" : "injected";
    }

    private sealed class OwnActivator : IControllerActivator, IApplicationFeatureProvider<ControllerFeature>
    {
        public void PopulateFeature(IEnumerable<ApplicationPart> parts, ControllerFeature feature) =>
            feature.Controllers.Add(typeof(Needy).GetTypeInfo());

        public object Create(ControllerContext context) => new Needy();

        public void Release(ControllerContext context, object controller)
        {
        }
    }

    private sealed class UngroupedSource : EndpointDataSource
    {
        public override IReadOnlyList<Endpoint> Endpoints { get; } =
        [
            new RouteEndpoint(
                context => context.Response.WriteAsync("Hugo"),
                RoutePatternFactory.Parse("/dog"),
                order: 0,
                new(((Delegate)(([Mdc] int dogId) => dogId)).Method),
                "dog"),
        ];

        public override IChangeToken GetChangeToken() => NullChangeToken.Singleton;

        public override IReadOnlyList<Endpoint> GetGroupedEndpoints(RouteGroupContext context) =>
            throw new NotSupportedException();
    }
}
