using Classic.Rpc;
using Grpc.Core;

namespace Classic;

public sealed class KennelService(Keeper keeper, IServiceProvider services) : Kennel.KennelBase
{
    public override Task<Answer> Do(Order request, ServerCallContext context) =>
        Task.FromResult(new Answer { Text = keeper.Do(request.What) });

    public override async Task<Answer> Relay(Order request, ServerCallContext context)
    {
        Mdc.Enrich("tenant", "north");
        return await services.GetRequiredService<Kennel.KennelClient>().DoAsync(request);
    }

    public override async Task Watch(Order request, IServerStreamWriter<Answer> responseStream, ServerCallContext context)
    {
        await responseStream.WriteAsync(new() { Text = keeper.Do("look") });
        await responseStream.WriteAsync(new() { Text = keeper.Do(request.What) });
    }

    public override async Task Wait(Order request, IServerStreamWriter<Answer> responseStream, ServerCallContext context)
    {
        await responseStream.WriteAsync(new() { Text = keeper.Do(request.What) });
        await Task.Delay(Timeout.Infinite, context.CancellationToken);
    }
}
