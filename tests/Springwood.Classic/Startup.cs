using System.Security.Claims;

namespace Classic;

public sealed class Startup
{
    public static void ConfigureServices(IServiceCollection services)
    {
        services.AddRazorPages();
        services.AddRazorComponents().AddInteractiveServerComponents();
        services.AddSignalR();
        services.AddGrpc();
        services.AddSingleton<Pantry>();

        // <snippet web-expected>
        services.AddExpectedException<NoSuchDogException>(404);
        // </snippet>
    }

    public static void Configure(IApplicationBuilder app)
    {
        app.Use((context, next) =>
        {
            if (context.Request.Cookies["user"] is { } name)
            {
                context.User = new(new ClaimsIdentity([new(ClaimTypes.Name, name), new(ClaimTypes.Role, name)], "cookie"));
            }

            return next(context);
        });
        app.UseRouting();
        app.UseAntiforgery();
        app.UseEndpoints(endpoints =>
        {
            endpoints.MapGet("/do/{what}", (string what, Keeper keeper) => keeper.Do(what));
            endpoints.MapGet("/health/{status}", (int status) => Results.StatusCode(status));
            endpoints.MapStaticAssets();
            endpoints.MapRazorPages();
            endpoints.MapRazorComponents<Yard>().AddInteractiveServerRenderMode();
            endpoints.MapHub<KennelHub>("/hub");
            endpoints.MapGrpcService<KennelService>();
        });
    }
}
