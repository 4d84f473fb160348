using Chat;
using Chat.Accounts;
using Chat.Rooms;

if (args is ["--hash"])
{
    return HashCommand.Run();
}

var builder = WebApplication.CreateBuilder(new WebApplicationOptions
{
    Args = args,
    ContentRootPath = AppContext.BaseDirectory,

    // "dotnet run" sets the first of these. If it set ASPNETCORE_ENVIRONMENT, it would override yours.
    EnvironmentName = new ConfigurationBuilder()
        .AddEnvironmentVariables("CHAT_DEFAULT_").AddEnvironmentVariables("ASPNETCORE_").AddEnvironmentVariables("DOTNET_")
        .AddCommandLine(args).Build()["environment"],
});
builder.Configuration["Springwood:Logging:Instance"] ??= builder.Configuration["Instance"];
builder.AddSpringwood();
builder.AddAccounts();
builder.Services.AddSignalR(hub =>
{
    hub.MaximumReceiveMessageSize = 8 * 1024;

    // The page takes a connection for dead when it has missed two of these.
    hub.KeepAliveInterval = TimeSpan.FromSeconds(4);
});

var app = builder.Build();
app.UseSafeTransport();
app.UseDefaultFiles().UseStaticFiles();
app.UseAuthentication().UseAuthorization().UseRateLimiter();
app.MapAccounts();
app.MapHub<ChatHub>("/hub", connection => connection.CloseOnAuthenticationExpiration = true).RequireAuthorization();
app.Run();
return 0;
