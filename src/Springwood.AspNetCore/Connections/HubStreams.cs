using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Microsoft.AspNetCore.SignalR;

namespace Springwood.AspNetCore.Connections;

/// <summary>
/// Has the unit of a streaming call last as long as its stream, which SignalR reads after the filters have ended.
/// </summary>
internal abstract class HubStreams
{
    private static readonly ConcurrentDictionary<Type, HubStreams?> ByReturnType = new();

    /// <summary>False if the result is no stream, and the unit is still the caller's to end.</summary>
    public static bool TryTakeOver(ref object? result, HubInvocationContext call, MdcUnit unit, HubFailures failures)
    {
        if (result is null || ByReturnType.GetOrAdd(call.HubMethod.ReturnType, For) is not { } streams)
        {
            return false;
        }

        // A client that goes away may leave the stream unread.
        var ending = call.Context.ConnectionAborted.UnsafeRegister(_ => unit.Dispose(), null);
        result = streams.Follow(result, new StreamCall(call, failures, Flow.Top!, () =>
        {
            ending.Dispose();
            unit.Dispose();
        }));
        return true;
    }

    protected abstract object Follow(object stream, StreamCall state);

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Without dynamic code, a stream is not followed.")]
    private static HubStreams? For(Type returned)
    {
        if (!returned.IsGenericType)
        {
            return null;
        }

        var open = returned.GetGenericTypeDefinition();
        var item = returned.GenericTypeArguments[0];
        if (open == typeof(Task<>) || open == typeof(ValueTask<>))
        {
            return For(item);
        }

        bool isStream = open == typeof(IAsyncEnumerable<>) || open == typeof(ChannelReader<>);
        return isStream && RuntimeFeature.IsDynamicCodeSupported
            ? (HubStreams?)Activator.CreateInstance(typeof(Of<>).MakeGenericType(item))
            : null;
    }

    private sealed class Of<T> : HubStreams
    {
        protected override object Follow(object stream, StreamCall state) => stream is ChannelReader<T> reader
            ? new FollowedChannel<T>(reader, state)
            : ReadAsync((IAsyncEnumerable<T>)stream, state, default);

        private static async IAsyncEnumerable<T> ReadAsync(
            IAsyncEnumerable<T> items, StreamCall state, [EnumeratorCancellation] CancellationToken cancellation)
        {
            var each = items.GetAsyncEnumerator(cancellation);
            try
            {
                while (await MoveNextAsync(each, state, cancellation))
                {
                    yield return each.Current;
                }
            }
            finally
            {
                Flow.Enter(state.Frame);
                try
                {
                    await each.DisposeAsync();
                }
                finally
                {
                    state.End();
                }
            }
        }

        // Each step of an iterator runs in its reader's flow.
        private static async ValueTask<bool> MoveNextAsync(
            IAsyncEnumerator<T> each, StreamCall state, CancellationToken cancellation)
        {
            Flow.Enter(state.Frame);
            try
            {
                return await each.MoveNextAsync();
            }
            catch (Exception exception)
                when (!cancellation.IsCancellationRequested && state.Failures.Answers(state.Call, exception))
            {
                throw state.Failures.Answer(state.Call, exception);
            }
        }
    }
}
