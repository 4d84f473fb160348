using System.Collections.Concurrent;
using System.Reflection;
using Grpc.AspNetCore.Server;
using Grpc.Core.Interceptors;
using Springwood.AspNetCore;

namespace Springwood.Grpc;

/// <summary>The outermost interceptor. The web package has made the call's request a unit of work already.</summary>
internal sealed class CallInterceptor(MdcParameters parameters, CallFailures failures) : Interceptor
{
    private readonly ConcurrentDictionary<GrpcMethodMetadata, MethodInfo?> _handlers = new();

    public override Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(request, context, () => continuation(request, context));

    public override Task<TResponse> ClientStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        ServerCallContext context,
        ClientStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(null, context, () => continuation(requestStream, context));

    public override Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        ServerStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(request, context, () => WithResultAsync(continuation(request, responseStream, context)));

    public override Task DuplexStreamingServerHandler<TRequest, TResponse>(
        IAsyncStreamReader<TRequest> requestStream,
        IServerStreamWriter<TResponse> responseStream,
        ServerCallContext context,
        DuplexStreamingServerMethod<TRequest, TResponse> continuation) =>
        RunAsync(null, context, () => WithResultAsync(continuation(requestStream, responseStream, context)));

    private static async Task<bool> WithResultAsync(Task work)
    {
        await work.ConfigureAwait(false);
        return true;
    }

    private static MethodInfo? FindHandler(GrpcMethodMetadata endpoint, Type request) => Array.Find(
        endpoint.ServiceType.GetMethods(),
        method => method.Name == endpoint.Method.Name
            && method.GetParameters() is [var first, ..] && first.ParameterType == request);

    private async Task<T> RunAsync<T>(object? request, ServerCallContext context, Func<Task<T>> proceed)
    {
        if (request is not null
            && context.GetHttpContext().GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>() is { } endpoint
            && _handlers.GetOrAdd(endpoint, FindHandler, request.GetType()) is { } handler)
        {
            parameters.Enrich(handler, [request]);
        }

        try
        {
            return await proceed().ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            if (failures.Answer(exception, context) is { } answer)
            {
                throw answer;
            }

            throw;
        }
    }
}
