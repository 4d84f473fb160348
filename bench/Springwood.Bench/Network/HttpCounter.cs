using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Springwood.Bench.Network;

/// <summary>A Kestrel on loopback that counts the lines of each request, and answers as Seq does.</summary>
internal sealed class HttpCounter : IDisposable
{
    private readonly WebApplication _app;
    private long _count;

    public HttpCounter()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        _app = builder.Build();
        _app.Run(CountAsync);
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => _app.Urls.Single();

    public long Count => Volatile.Read(ref _count);

    public void Dispose() => ((IDisposable)_app).Dispose();

    private async Task CountAsync(HttpContext context)
    {
        var body = context.Request.BodyReader;
        for (bool isAll = false; !isAll;)
        {
            var read = await body.ReadAsync();
            foreach (var segment in read.Buffer)
            {
                Interlocked.Add(ref _count, segment.Span.Count((byte)'\n'));
            }

            body.AdvanceTo(read.Buffer.End);
            isAll = read.IsCompleted;
        }

        context.Response.StatusCode = StatusCodes.Status201Created;
        await context.Response.WriteAsync("""{"MinimumLevelAccepted":null}""");
    }
}
