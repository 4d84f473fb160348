using System.Security.Claims;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.DataProtection;

namespace Chat.Accounts;

internal sealed record Credentials(string? Name, [Secret] string? Password);

internal static class AccountEndpoints
{
    private const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string SignInLimit = "sign-in";

    public static void AddAccounts(this WebApplicationBuilder builder)
    {
        var state = Directory.CreateDirectory(StateFolderIn(builder.Configuration));
        builder.Configuration.AddJsonFile(Path.Combine(state.FullName, "users.json"), optional: true, reloadOnChange: true);

        // By default the name is the program's folder, and instances in other folders could not read each other's cookies.
        builder.Services.AddDataProtection().SetApplicationName("Chat").PersistKeysToFileSystem(state.CreateSubdirectory("keys"));
        builder.Services.AddAuthorization().AddAuthentication(Scheme).AddCookie(cookie =>
        {
            cookie.Cookie.SameSite = SameSiteMode.Strict;
            cookie.ExpireTimeSpan = Sessions.Lifetime;
            cookie.SlidingExpiration = false;
            cookie.Events.OnValidatePrincipal = RejectIfClosed;
        });
        builder.Services.AddRateLimiter(limits =>
        {
            limits.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
            limits.AddPolicy(SignInLimit, context => RateLimitPartition.GetFixedWindowLimiter(
                context.Connection.RemoteIpAddress?.ToString(), _ =>
                    new() { PermitLimit = 10, Window = TimeSpan.FromMinutes(1) }));
        });
    }

    public static void MapAccounts(this WebApplication app)
    {
        // The keys and users.json were placed before any settings class could be bound.
        if (app.Services.GetRequiredService<ChatSettings>().StateFolder != StateFolderIn(app.Configuration))
        {
            throw new InvalidOperationException("Spell the state folder Chat:StateFolder, or Chat__StateFolder in the environment.");
        }

        app.MapGet("/me", (ClaimsPrincipal user) => new { name = user.Identity?.Name });
        app.MapPost("/sign-in", (Credentials given, Users users, Sessions sessions) =>
            users.Verify(given.Name ?? "", given.Password ?? "") is var (name, stamp)
                ? Results.SignIn(sessions.Open(name, stamp))
                : Results.Unauthorized()).RequireRateLimiting(SignInLimit);
        app.MapPost("/sign-out", (ClaimsPrincipal user, Sessions sessions) =>
        {
            sessions.Close(user);
            return Results.SignOut();
        });
    }

    private static string StateFolderIn(IConfiguration settings) => settings["Chat:StateFolder"] ?? ChatSettings.UsualStateFolder;

    private static Task RejectIfClosed(CookieValidatePrincipalContext cookie)
    {
        if (!cookie.HttpContext.RequestServices.GetRequiredService<Sessions>().IsOpen(cookie.Principal))
        {
            cookie.RejectPrincipal();
        }

        return Task.CompletedTask;
    }
}
