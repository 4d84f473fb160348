using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Springwood.AspNetCore.Connections;

/// <summary>The channel of a streaming call, as SignalR reads it. Answers its failure, and ends the call's unit.</summary>
internal sealed class FollowedChannel<T>(ChannelReader<T> items, StreamCall state) : ChannelReader<T>
{
    private CancellationTokenRegistration? _cancelling;

    public override Task Completion => items.Completion;

    public override bool TryRead([MaybeNullWhen(false)] out T item) => items.TryRead(out item);

    public override async ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default)
    {
        // A channel that its client has cancelled is not read to its end, and so never completes.
        _cancelling ??= cancellationToken.UnsafeRegister(_ => state.End(), null);
        Flow.Enter(state.Frame);
        bool hasMore = false;
        try
        {
            hasMore = await items.WaitToReadAsync(cancellationToken);
            return hasMore;
        }
        catch (Exception exception)
            when (!cancellationToken.IsCancellationRequested && state.Failures.Answers(state.Call, exception))
        {
            throw state.Failures.Answer(state.Call, exception);
        }
        finally
        {
            if (!hasMore)
            {
                _cancelling.Value.Unregister();
                state.End();
            }
        }
    }
}
