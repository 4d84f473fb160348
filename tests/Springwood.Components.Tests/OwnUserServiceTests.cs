using System.Security.Claims;

namespace Springwood.Components.Tests;

public sealed class OwnUserServiceTests : Scene
{
    [Fact]
    public void Each_scope_is_asked_for_its_own_user_at_each_call()
    {
        using var provider = WithSession().BuildSpringwoodProvider();
        using IServiceScope first = provider.CreateScope(), second = provider.CreateScope();
        var (session, safe) = (first.ServiceProvider.GetService<Session>(), first.ServiceProvider.GetService<Safe>());

        Assert.False(Assert.Throws<AccessDeniedException>(safe.Open).HasUser);
        session.Role = "guest";
        Assert.True(Assert.Throws<AccessDeniedException>(safe.Open).HasUser);
        session.Role = "staff";
        Assert.Equal("open", safe.Open());
        Assert.Throws<AccessDeniedException>(second.ServiceProvider.GetService<Safe>().Open);
    }

    [Fact]
    public void A_user_that_is_set_comes_first()
    {
        using var provider = WithSession().BuildSpringwoodProvider();
        using var scope = provider.CreateScope();
        scope.ServiceProvider.GetService<Session>().Role = "staff";

        using var guest = CurrentUser.Set(new Session { Role = "guest" }.Principal);

        Assert.Throws<AccessDeniedException>(scope.ServiceProvider.GetService<Safe>().Open);
    }

    [Fact]
    public async Task The_service_may_answer_later_and_a_singleton_asks_that_of_the_current_unit()
    {
        await using var provider = Services().AddScoped<Session>().AddSingleton<Safe>()
            .AddCurrentUser<Session>(async session =>
            {
                await Task.Yield();
                return session.Principal;
            })
            .BuildSpringwoodProvider();
        using var scope = provider.CreateScope();
        scope.ServiceProvider.GetService<Session>().Role = "staff";
        var safe = provider.GetService<Safe>();

        using (Mdc.Begin(scope.ServiceProvider))
        {
            Assert.Equal("open", await safe.OpenAsync());
        }

        Assert.Contains("outside any scope", (await Assert.ThrowsAsync<InvalidOperationException>(safe.OpenAsync)).Message);
    }

    [Fact]
    public void A_service_that_is_not_registered_is_named()
    {
        using var provider = Services().AddSingleton<Safe>().AddCurrentUser<Session>(session => session.Principal)
            .BuildSpringwoodProvider();

        Assert.Contains(nameof(Session), Assert.Throws<InvalidOperationException>(provider.GetService<Safe>().Open).Message);
    }

    [Fact]
    public void A_service_that_needs_a_user_itself_is_an_error_and_no_endless_loop()
    {
        using var provider = Services().AddSingleton<Safe>()
            .AddCurrentUser<Safe>(safe => new Session { Role = safe.Open() }.Principal).BuildSpringwoodProvider();

        Assert.Contains("[NoAdvice]", Assert.Throws<InvalidOperationException>(provider.GetService<Safe>().Open).Message);
    }

    private IServiceCollection WithSession()
    {
        var services = Services().AddScoped<Safe>();
        // <snippet aspects-own-user>
        services.AddScoped<Session>();
        services.AddCurrentUser<Session>(session => session.Role is null
            ? null
            : new ClaimsPrincipal(new ClaimsIdentity([new Claim(ClaimTypes.Role, session.Role)], authenticationType: "session")));
        // </snippet>
        return services;
    }

    public sealed class Session
    {
        public string Role { get; set; }

        public ClaimsPrincipal Principal => new(new ClaimsIdentity([new Claim(ClaimTypes.Role, Role)], "session"));
    }

    [Authorized(Roles = "staff")]
    public sealed class Safe
    {
        private readonly string _state = "open";

        public string Open() => _state;

        public Task<string> OpenAsync() => Task.FromResult(_state);
    }
}
