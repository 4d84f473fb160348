using System.Runtime.CompilerServices;
using System.Security.Claims;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Springwood.Aspects;
using Springwood.AspNetCore.Requests;

namespace Springwood.AspNetCore.Connections;

/// <summary>Runs each event of a Blazor Server circuit as a unit of work, with the circuit's scope and user.</summary>
internal sealed class CircuitEvents(IServiceProvider scope) : CircuitHandler, IDisposable
{
    private readonly RequestContext _requests = scope.GetRequiredService<RequestContext>();
    private ConnectionUnit? _circuit;
    private AuthenticationStateProvider? _authentication;
    private volatile Task<AuthenticationState>? _state;

    public override int Order => int.MinValue;

    // While a provider is still finding out, there is no user, and never the one before.
    private ClaimsPrincipal? User => _state is { IsCompletedSuccessfully: true } state ? state.Result.User : null;

    private CallServices Services => field ??= FollowUser();

    private bool IsEnabled => scope.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value.Enabled;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void AddTo(IServiceCollection services) =>
        services.AddSingleton<BlazorHandlers>().AddScoped<CircuitHandler, CircuitEvents>();

    // Blazor calls this on the circuit's dispatcher.
    public override Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        if (IsEnabled && SynchronizationContext.Current is { } dispatcher)
        {
            DispatcherUsers.Add(dispatcher, Services);
        }

        return Task.CompletedTask;
    }

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next)
    {
        if (!IsEnabled)
        {
            return next;
        }

        var handlers = scope.GetRequiredService<BlazorHandlers>();
        return async activity =>
        {
            using var work = handlers.Track((_circuit ??= Open()).BeginCall(Services));
            _requests.EnrichWithUser(User);
            await next(activity);
        };
    }

    public void Dispose()
    {
        _authentication?.AuthenticationStateChanged -= Follow;
        _circuit?.Dispose();
    }

    private CallServices FollowUser()
    {
        _authentication = scope.GetService<AuthenticationStateProvider>();
        if (_authentication is not null)
        {
            _authentication.AuthenticationStateChanged += Follow;
            _state = AskAsync(_authentication);
        }

        return new(scope, () => User);
    }

    private ConnectionUnit Open()
    {
        return new(scope.GetRequiredService<LogDestination>(), Services, _requests.Failures, () =>
        {
            // These came from the hub call that opened the circuit.
            Mdc.Remove(WebKeys.RunId);
            _requests.EnrichWithUser(null);
        });
    }

    // A provider that throws must not end a circuit which would never have asked it.
    private static async Task<AuthenticationState> AskAsync(AuthenticationStateProvider provider)
    {
        try
        {
            return await provider.GetAuthenticationStateAsync();
        }
        catch (Exception exception)
        {
            Loggers.Get(WebLoggers.Setup).Warn(exception, $"A circuit has no user, since its AuthenticationStateProvider failed");
            return new(new ClaimsPrincipal());
        }
    }

    private void Follow(Task<AuthenticationState> state) => _state = state;
}
