using System.Collections.Concurrent;
using System.IO.Compression;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Springwood.Network.Tests.Servers;

/// <summary>A Kestrel on loopback that notes each request, and answers as the test says.</summary>
internal sealed class HttpServer : IDisposable
{
    private readonly WebApplication _app;

    public HttpServer(Func<Posted, (int Status, string Text)> answer = null, X509Certificate2 certificate = null)
    {
        Answer = answer ?? (_ => (200, ""));
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, endpoint =>
        {
            if (certificate is not null)
            {
                endpoint.UseHttps(certificate);
            }
        }));
        _app = builder.Build();
        _app.Run(AnswerAsync);
        _app.StartAsync().GetAwaiter().GetResult();
    }

    public Func<Posted, (int Status, string Text)> Answer { get; set; }

    public ConcurrentQueue<Posted> Requests { get; } = [];

    public string Url => _app.Urls.Single();

    public void Dispose() => ((IDisposable)_app).Dispose();

    private async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        bool isPacked = request.Headers.ContentEncoding == "gzip";
        using var body = new StreamReader(isPacked ? new GZipStream(request.Body, CompressionMode.Decompress) : request.Body);
        var posted = new Posted(
            $"{request.Method} {request.Path}{request.QueryString}",
            request.Headers.ToDictionary(header => header.Key, header => $"{header.Value}", StringComparer.OrdinalIgnoreCase),
            await body.ReadToEndAsync());
        Requests.Enqueue(posted);
        (context.Response.StatusCode, string text) = Answer(posted);
        context.Response.Headers.Location = "/elsewhere";
        if (text.Length > 0)
        {
            await context.Response.WriteAsync(text);
        }
    }
}

internal sealed record Posted(string Line, Dictionary<string, string> Headers, string Body)
{
    public string[] Lines => Body.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
