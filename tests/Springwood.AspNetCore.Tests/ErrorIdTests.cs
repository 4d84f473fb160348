using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Springwood.AspNetCore.Tests;

public sealed class ErrorIdTests
{
    // Outside an [ApiController], the framework's exception handler writes no problem that could gain an id.
    public static TheoryData<string, string, string> SetUps =>
    [
        .. from environment in new[] { "Production", "Development" }
           from setUp in new[] { "alone", "problem details", "exception handler" }
           from path in new[] { "/fail/7", "/mvc/fail/7", "/api/fail/7" }
           where (setUp, path) != ("exception handler", "/mvc/fail/7")
           select (environment, setUp, path),
    ];

    internal static void Fail()
    {
        using (Mdc.Push("step", "feeding"))
        {
            throw new InvalidOperationException("internal detail");
        }
    }

    [Theory]
    [MemberData(nameof(SetUps))]
    public async Task A_failure_is_one_event_and_a_problem_with_the_same_id(string environment, string setUp, string path)
    {
        await using var service = await new Service
        {
            Environment = environment,
            After = builder => (setUp == "alone" ? builder.Services : builder.Services.AddProblemDetails()).AddControllers(),
        }.StartAsync(app =>
        {
            if (setUp == "exception handler")
            {
                app.UseExceptionHandler();
            }

            app.MapGet("/fail/{dogId}", ([Mdc] int dogId) => Fail());
            app.MapControllers();
        });

        var response = await service.GetAsync(path, ("X-Request-ID", "r1"));
        var body = await response.Content.ReadAsStringAsync();
        await service.StopAsync();

        Assert.Equal(HttpStatusCode.InternalServerError, response.StatusCode);
        Assert.Equal("application/problem+json", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(["r1"], response.Headers.GetValues("X-Request-ID"));
        Assert.DoesNotContain("internal detail", body);
        Assert.DoesNotContain("InvalidOperation", body);
        service.Logs.Logged().WithException<Exception>().Once();
        service.Logs.Logged(LogLevel.Error).WithContext("errorId", (string)JsonNode.Parse(body)["errorId"])
            .WithContext("dogId", 7).WithContext("step", "feeding").WithContext("requestId", "r1").Once();
    }

    [Fact]
    public async Task An_exception_filter_of_MVC_logs_with_the_context_of_the_throw_and_keeps_its_answer()
    {
        await using var service = await new Service
        {
            After = builder => builder.Services.AddControllers(mvc => mvc.Filters.Add(new Teapot())),
        }.StartAsync(app => app.MapControllers());

        var response = await service.GetAsync("/api/fail/7", ("X-Request-ID", "r1"));

        Assert.Equal(418, (int)response.StatusCode);
        service.Logs.Logged(LogLevel.Error).WithMessage("Filtered").WithContext("dogId", 7).WithContext("step", "feeding")
            .WithContext("requestId", "r1").Once();
    }

    [Fact]
    public async Task An_exception_that_the_handlers_decline_has_one_id_with_its_wrapper()
    {
        await using var service = await new Service { Before = builder => builder.Services.AddExceptionHandler<Declining>() }
            .StartAsync(app =>
            {
                app.UseExceptionHandler(_ => { });
                app.MapGet("/fail", () => Fail());
            });

        var response = await service.GetAsync("/fail");
        string id = (string)(await response.Content.ReadFromJsonAsync<System.Text.Json.Nodes.JsonNode>())["errorId"];
        await service.StopAsync();

        var errors = service.Logs.Events.Where(logged => logged.Level == LogLevel.Error).ToList();
        Assert.All(errors, logged => Assert.Equal(id, logged.Context["errorId"]));
        Assert.Contains(errors, logged => logged.Exception.InnerException is null);
    }

    [Fact]
    public async Task A_failures_line_has_the_path_that_was_asked_for_without_its_secrets()
    {
        await using var service = await new Service().StartAsync(app =>
        {
            app.UseWhen(http => http.Request.Query.ContainsKey("page"), branch => branch.UseExceptionHandler("/error"));
            app.MapGet("/reset/{resetCode}", ([Mdc, Secret] string resetCode) => Fail());
            app.MapGet("/denied", string () => throw new AccessDeniedException("No", hasUser: false));
        });

        await service.GetAsync("/reset/s3cr3t");
        await service.GetAsync("/denied?page");
        await service.StopAsync();

        service.Logs.Logged().WithMessage("GET /reset/*** failed with an unhandled exception").Once();
        service.Logs.Logged().WithValue("path", "/denied").Once();
    }

    [Fact]
    public async Task A_browser_keeps_the_developer_page()
    {
        await using var service = await new Service { Environment = "Development" }.StartAsync(app => app.MapGet("/", Fail));

        var response = await service.GetAsync("/", ("Accept", "text/html,*/*;q=0.8"));

        Assert.Equal("text/html", response.Content.Headers.ContentType?.MediaType);
        Assert.Contains("internal detail", await response.Content.ReadAsStringAsync());
        Assert.Contains("errorId", service.Logs.Logged(LogLevel.Error).Once().Context);
    }

    [Fact]
    public async Task A_response_that_has_started_is_broken_off_and_logged_once_with_its_context()
    {
        await using var service = await new Service().StartAsync(app => app.MapGet("/", async (HttpResponse response) =>
        {
            await response.WriteAsync("half");
            Fail();
        }));

        await Assert.ThrowsAsync<HttpRequestException>(() => service.GetAsync("/", ("X-Request-ID", "r1")));
        await service.StopAsync();

        service.Logs.Logged(LogLevel.Error).Once();
        var failure = service.Logs.Logged(LogLevel.Error).WithContext("step", "feeding").WithContext("requestId", "r1").Once();
        Assert.Contains("errorId", failure.Context);
    }

    [Fact]
    public async Task A_client_that_hangs_up_is_no_error()
    {
        using var hangUp = new CancellationTokenSource();
        await using var service = await new Service { Settings = ["CompletionLine=true"] }.StartAsync(app =>
            app.MapGet("/", async (CancellationToken aborted) =>
            {
                await hangUp.CancelAsync();
                await Task.Delay(Timeout.Infinite, aborted);
            }));

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => service.Client.GetAsync("/", hangUp.Token));
        await service.StopAsync();

        service.Logs.Logged(LogLevel.Error).Never();
        service.Logs.Logged().From("Springwood.Web.Requests").WithValue("status", 499).Once();
    }

    [Fact]
    public async Task Requests_that_share_a_faulted_task_get_an_id_and_a_context_each()
    {
        var cached = Task.FromException(new InvalidOperationException());
        await using var service = await new Service().StartAsync(app =>
            app.MapGet("/{dogId}", async ([Mdc] int dogId) => await cached));

        string[] ids = [await ErrorIdAsync(service, "/1"), await ErrorIdAsync(service, "/2")];

        service.Logs.Logged(LogLevel.Error).WithContext("errorId", ids[0]).WithContext("dogId", 1).Once();
        service.Logs.Logged(LogLevel.Error).WithContext("errorId", ids[1]).WithContext("dogId", 2).Once();
        Assert.NotEqual(ids[0], ids[1]);
    }

    [Fact]
    public async Task The_answer_survives_a_swapped_body_and_a_failing_customization()
    {
        await using var service = await new Service
        {
            After = builder => builder.Services.AddProblemDetails(options => options.CustomizeProblemDetails = _ => Fail()),
        }.StartAsync(app => app.Run(context =>
        {
            context.Response.Body = new MemoryStream();
            throw new InvalidOperationException();
        }));

        var id = await ErrorIdAsync(service, "/");

        service.Logs.Logged(LogLevel.Error).WithContext("errorId", id).Once();
    }

    [Fact]
    public async Task Tracing_still_hears_of_an_exception_that_we_answer()
    {
        var tracer = new Tracer();
        await using var service = await new Service().StartAsync(app =>
        {
            app.Services.GetRequiredService<DiagnosticListener>().Subscribe(tracer);
            app.MapGet("/", Fail);
        });

        await service.GetAsync("/");

        Assert.Equal("internal detail", Assert.Single(tracer.Exceptions).Message);
    }

    private static async Task<string> ErrorIdAsync(Service service, string path) =>
        (string)(await (await service.GetAsync(path)).Content.ReadFromJsonAsync<JsonObject>())["errorId"];

    private sealed class Tracer : IObserver<KeyValuePair<string, object>>
    {
        public List<Exception> Exceptions { get; } = [];

        public void OnNext(KeyValuePair<string, object> value)
        {
            if (value.Key.EndsWith(".UnhandledException", StringComparison.Ordinal))
            {
                Exceptions.Add((Exception)value.Value.GetType().GetProperty("exception").GetValue(value.Value));
            }
        }

        public void OnCompleted()
        {
        }

        public void OnError(Exception error)
        {
        }
    }

    private sealed class Teapot : Microsoft.AspNetCore.Mvc.Filters.IExceptionFilter
    {
        public void OnException(Microsoft.AspNetCore.Mvc.Filters.ExceptionContext context)
        {
            Service.Log.Error(context.Exception, $"Filtered");
            context.Result = new Microsoft.AspNetCore.Mvc.StatusCodeResult(418);
        }
    }

    private sealed class Declining : Microsoft.AspNetCore.Diagnostics.IExceptionHandler
    {
        public ValueTask<bool> TryHandleAsync(HttpContext context, Exception exception, CancellationToken cancellation) =>
            new(false);
    }
}
