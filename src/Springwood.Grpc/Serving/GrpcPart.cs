using System.ComponentModel;
using Grpc.AspNetCore.Server;
using Microsoft.Extensions.Hosting;
using Springwood.AspNetCore;
using Springwood.CompilerServices;
using Springwood.Grpc;
using Springwood.Hosting;

[assembly: SpringwoodPart(typeof(GrpcPart))]

namespace Springwood.Grpc;

/// <summary>What <c>AddSpringwood()</c> adds to a gRPC service. Generated code names it; yours need not.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class GrpcPart : IHostPart
{
    void IHostPart.Configure(IHostApplicationBuilder builder)
    {
        builder.Services.AddSingleton(root => new CallInterceptor(
            root.GetRequiredService<MdcParameters>(),
            new CallFailures(
                root.GetRequiredService<IOptions<SpringwoodWebOptions>>().Value,
                root.GetRequiredService<ILoggerFactory>().CreateLogger("Springwood.Web.Errors"))));
        builder.Services.AddOptions<GrpcServiceOptions>().PostConfigure<IOptions<SpringwoodWebOptions>>(AddInterceptor);
    }

    // The first, so that the application's own interceptors see an exception before it is answered.
    private static void AddInterceptor(GrpcServiceOptions grpc, IOptions<SpringwoodWebOptions> web)
    {
        if (web.Value.Enabled)
        {
            grpc.Interceptors.Add<CallInterceptor>();
            var ours = grpc.Interceptors[^1];
            grpc.Interceptors.Remove(ours);
            grpc.Interceptors.Insert(0, ours);
        }
    }
}
