using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.Features.Authentication;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Routing;

namespace Springwood.AspNetCore.Tests;

/// <summary>What the web package relies on, though ASP.NET Core does not promise it. No test here adds Springwood.</summary>
public sealed class DotNetAssumptionTests
{
    [Fact]
    public async Task The_frameworks_loggers_are_named_after_its_namespaces()
    {
        await using var service = await new Service { WithSpringwood = false }.StartAsync(app => app.MapGet("/", Fail));

        await service.GetAsync("/");
        await service.StopAsync();

        Assert.StartsWith("Microsoft.AspNetCore.", service.Logs.Logged(LogLevel.Error).Once().LoggerName);
    }

    [Fact]
    public async Task A_requests_scope_comes_from_such_a_logger()
    {
        await using var service = await new Service { WithSpringwood = false }.StartAsync(
            app => app.MapGet("/dogs", () => $"{Mdc.Get("RequestPath")} [{Mdc.Current}]"));

        Assert.Equal("/dogs []", await service.Client.GetStringAsync("/dogs"));
    }

    [Fact]
    public async Task The_developer_page_logs_an_error_under_the_name_of_its_class()
    {
        await using var service = await new Service { WithSpringwood = false, Environment = "Development" }
            .StartAsync(app => app.MapGet("/", Fail));

        await service.GetAsync("/");

        service.Logs.Logged(LogLevel.Error).From<DeveloperExceptionPageMiddleware>().WithException<IOException>().Once();
    }

    [Fact]
    public async Task The_exception_handler_offers_a_bare_problem_with_its_endpoints_metadata_to_a_writer_of_its_own()
    {
        var writer = new FirstWriter();
        await using var service = await new Service
        {
            WithSpringwood = false,
            Before = builder => builder.Services.AddSingleton<IProblemDetailsWriter>(writer).AddProblemDetails(),
        }.StartAsync(app =>
        {
            app.UseExceptionHandler();
            app.MapGet("/", Fail);
        });

        await service.GetAsync("/");

        Assert.Equal((true, true), (writer.WasBare, writer.HadMetadata));
        Assert.StartsWith("Microsoft.AspNetCore.", writer.Next.Namespace);
    }

    [Fact]
    public async Task Tracers_hear_of_an_unhandled_exception_by_the_names_that_we_use()
    {
        const string Name = "Microsoft.AspNetCore.Diagnostics.UnhandledException";
        var events = new Events();
        await using var service = await new Service { WithSpringwood = false, Environment = "Development" }.StartAsync(app =>
        {
            app.Services.GetRequiredService<DiagnosticListener>().Subscribe(events, name => name == Name);
            app.MapGet("/", Fail);
        });

        await service.GetAsync("/");
        await service.StopAsync();

        Assert.Equal(
            ["exception", "httpContext"],
            events.Single(each => each.Key == Name).Value.GetType().GetProperties().Select(property => property.Name).Order());
    }

    [Fact]
    public async Task A_plain_HttpClient_announces_each_request_in_time_for_a_header_to_be_added()
    {
        await using var service = await new Service { WithSpringwood = false }.StartAsync(
            app => app.MapGet("/", (HttpRequest request) => request.Headers["added"].ToString()));
        using var observer = new HeaderAdder(service.Client.BaseAddress);
        using var listeners = DiagnosticListener.AllListeners.Subscribe(observer);
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        Assert.Equal("yes", await client.GetStringAsync(service.Client.BaseAddress));
    }

    [Fact]
    public void The_loggers_of_HttpClient_are_named_after_its_namespace()
    {
        using var logs = LogCapture.Start();
        using var services = new ServiceCollection().AddLogging(logging => logging.AddCapture(logs))
            .AddHttpClient("dogs").ConfigurePrimaryHttpMessageHandler(() => new Answering()).Services.BuildServiceProvider();
        using var request = new HttpRequestMessage(HttpMethod.Get, "http://localhost/");

        services.GetRequiredService<IHttpClientFactory>().CreateClient("dogs").Send(request).Dispose();

        Assert.All(logs.Logged(LogLevel.Information).AtLeastOnce(), e => Assert.StartsWith("System.Net.Http.", e.LoggerName));
    }

    [Fact]
    public void MVC_registers_its_activator_by_type_from_its_own_assembly()
    {
        var services = new ServiceCollection().AddControllers().Services;

        var activator = services.Single(each => each.ServiceType == typeof(IControllerActivator)).ImplementationType;

        Assert.Equal(typeof(IControllerActivator).Assembly, activator.Assembly);
        Assert.NotEqual(typeof(ServiceBasedControllerActivator), activator);
    }

    [Fact]
    public async Task Routing_leaves_its_route_builder_among_the_applications_properties()
    {
        await using var app = WebApplication.CreateSlimBuilder().Build();
        var pipeline = new ApplicationBuilder(app.Services);

        pipeline.UseRouting();

        Assert.NotEmpty(pipeline.Properties.Values.OfType<IEndpointRouteBuilder>());
    }

    [Fact]
    public async Task A_group_with_no_prefix_leaves_a_route_as_it_is_written()
    {
        await using var app = WebApplication.CreateSlimBuilder().Build();
        app.MapGet("dogs/{id}", (int id) => id);

        var endpoints = ((IEndpointRouteBuilder)app).DataSources.Single()
            .GetGroupedEndpoints(new() { Prefix = null, ApplicationServices = app.Services });

        Assert.Equal("dogs/{id}", Assert.IsType<RouteEndpoint>(Assert.Single(endpoints)).RoutePattern.RawText);
    }

    [Fact]
    public async Task Routing_and_authentication_set_their_results_through_the_requests_features()
    {
        var routes = new NotingRoutes();
        await using var service = await new Service { WithSpringwood = false }.StartAsync(app =>
        {
            app.Use((context, next) =>
            {
                context.Features.Set<IRouteValuesFeature>(routes);
                return next(context);
            });
            app.UseRouting();
            app.MapGet("/dogs/{id}", () => "");
        });
        var user = new HttpAuthenticationFeature();
        var request = new DefaultHttpContext();
        request.Features.Set<IHttpAuthenticationFeature>(user);

        await service.GetAsync("/dogs/7");
        request.User = new();

        Assert.Equal("7", routes.WhenSet);
        Assert.Same(request.User, user.User);
    }

    private static void Fail() => throw new IOException();

    private sealed class NotingRoutes : IRouteValuesFeature
    {
        public object WhenSet { get; private set; }

        public RouteValueDictionary RouteValues
        {
            get;
            set
            {
                field = value;
                WhenSet = value["id"];
            }
        } = [];
    }

    private sealed class Answering : HttpMessageHandler
    {
        protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) => new();

        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(Send(request, cancellationToken));
    }

    private sealed class FirstWriter : IProblemDetailsWriter
    {
        public bool WasBare { get; private set; }

        public bool HadMetadata { get; private set; }

        public Type Next { get; private set; }

        public bool CanWrite(ProblemDetailsContext context)
        {
            var http = context.HttpContext;
            WasBare = context.ProblemDetails is { Status: 500, Type: null, Title: null, Detail: null, Extensions.Count: 0 };
            HadMetadata = context.AdditionalMetadata == http.Features.Get<IExceptionHandlerFeature>().Endpoint.Metadata;
            Next = http.RequestServices.GetServices<IProblemDetailsWriter>().Last().GetType();
            return false;
        }

        public ValueTask WriteAsync(ProblemDetailsContext context) => throw new NotSupportedException();
    }

    private class Events : ConcurrentQueue<KeyValuePair<string, object>>, IObserver<KeyValuePair<string, object>>
    {
        public virtual void OnNext(KeyValuePair<string, object> value) => Enqueue(value);

        public void OnCompleted()
        {
        }

        public void OnError(Exception error)
        {
        }
    }

    private sealed class HeaderAdder(Uri target) : Events, IObserver<DiagnosticListener>, IDisposable
    {
        private const string Call = "System.Net.Http.HttpRequestOut";

        private IDisposable _subscription;

        public void OnNext(DiagnosticListener value)
        {
            if (value.Name == "HttpHandlerDiagnosticListener")
            {
                _subscription = value.Subscribe(this, name => name is Call or Call + ".Start");
            }
        }

        public override void OnNext(KeyValuePair<string, object> value)
        {
            if (value.Key == Call + ".Start"
                && value.Value.GetType().GetProperty("Request").GetValue(value.Value) is HttpRequestMessage request
                && request.RequestUri == target)
            {
                request.Headers.Add("added", "yes");
            }
        }

        public void Dispose() => _subscription?.Dispose();
    }
}
