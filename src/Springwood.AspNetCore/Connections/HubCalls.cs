using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.SignalR;
using Springwood.AspNetCore.Requests;

namespace Springwood.AspNetCore.Connections;

/// <summary>Runs each call of a hub as a unit of work, on every transport.</summary>
internal sealed class HubCalls(IServiceProvider root) : IHubFilter
{
    private readonly LogDestination _host = root.GetRequiredService<LogDestination>();
    private readonly RequestContext _requests = root.GetRequiredService<RequestContext>();
    private readonly MdcParameters _parameters = root.GetRequiredService<MdcParameters>();

    private HubFailures Failures => field ??= new(root);

    /// <summary>
    /// Is the first of the global filters, so the application's own run in the unit, and see its exceptions first.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void AddTo(IServiceCollection services) => services.Insert(0, ServiceDescriptor.Singleton(
        IConfigureOptions<HubOptions> (root) => new ConfigureOptions<HubOptions>(hubs =>
        {
            if (root.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value.Enabled)
            {
                hubs.AddFilter(new HubCalls(root));
            }
        })));

    public async Task OnConnectedAsync(HubLifetimeContext context, Func<HubLifetimeContext, Task> next)
    {
        var connection = Open(context.Context);
        context.Context.Features.Set(connection);
        try
        {
            using var call = BeginCall(context.Context, context.ServiceProvider);
            await next(context);
        }
        catch
        {
            // SignalR does not call OnDisconnectedAsync then.
            connection.Dispose();
            throw;
        }
    }

    public async ValueTask<object?> InvokeMethodAsync(
        HubInvocationContext invocationContext, Func<HubInvocationContext, ValueTask<object?>> next)
    {
        var call = BeginCall(invocationContext.Context, invocationContext.ServiceProvider);
        bool isHandedOver = false;
        try
        {
            _parameters.Enrich(invocationContext.HubMethod, invocationContext.HubMethodArguments);
            object? result = await next(invocationContext);
            isHandedOver = HubStreams.TryTakeOver(ref result, invocationContext, call, Failures);
            return result;
        }
        catch (Exception exception) when (Failures.Answers(invocationContext, exception))
        {
            throw Failures.Answer(invocationContext, exception);
        }
        finally
        {
            if (!isHandedOver)
            {
                call.Dispose();
            }
        }
    }

    public async Task OnDisconnectedAsync(
        HubLifetimeContext context, Exception? exception, Func<HubLifetimeContext, Exception?, Task> next)
    {
        using var connection = context.Context.Features.Get<ConnectionUnit>();
        using var call = BeginCall(context.Context, context.ServiceProvider);
        await next(context, exception);
    }

    private static MdcUnit BeginCall(HubCallerContext caller, IServiceProvider scope) =>
        caller.Features.Get<ConnectionUnit>()!.BeginCall(new CallServices(scope, () => caller.User));

    private ConnectionUnit Open(HubCallerContext caller)
    {
        // Long polling runs a connection outside any request, with a copy of its first.
        var request = caller.GetHttpContext();
        bool isInRequest = UnitServices.Current is RequestServices;
        return new(_host, new CallServices(request?.RequestServices ?? root, () => caller.User), _requests.Failures, () =>
        {
            if (!isInRequest)
            {
                _requests.EnrichFromCopy(request, caller.User);
            }
        });
    }
}
