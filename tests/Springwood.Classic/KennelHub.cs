using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR;

namespace Classic;

public sealed class KennelHub(Keeper keeper) : Hub
{
    public async Task<string> Do(string what, [Mdc] int dogId)
    {
        await Task.Yield();
        return keeper.Do(what);
    }

    public async IAsyncEnumerable<string> Watch(string what, [Mdc] int dogId)
    {
        yield return keeper.Do("look");
        await Task.Yield();
        yield return keeper.Do(what);
    }

    public ChannelReader<string> Listen(string what, [Mdc] int dogId)
    {
        var channel = Channel.CreateUnbounded<string>();
        try
        {
            channel.Writer.TryWrite(keeper.Do("look"));
            channel.Writer.TryWrite(keeper.Do(what));
            channel.Writer.Complete();
        }
        catch (Exception exception)
        {
            channel.Writer.Complete(exception);
        }

        return channel.Reader;
    }
}
