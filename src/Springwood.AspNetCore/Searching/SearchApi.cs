using System.Diagnostics.CodeAnalysis;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Springwood.Components;
using Springwood.History;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>
/// Runs searches, a few at a time. The answer is one JSON object, or for <c>Accept: application/x-ndjson</c> a line every so
/// often, with the progress and what has been found. A search ends when its request does.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A limiter of concurrency holds nothing to release.")]
internal sealed class SearchApi(Func<HistoryReach> open, TimeProvider time)
{
    private const string Lines = "application/x-ndjson";
    private const int MostRunning = 2;
    private const int MostWaiting = 8;

    private static readonly TimeSpan LongestSearch = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestWrite = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan ReportEvery = TimeSpan.FromMilliseconds(400);

    private readonly ConcurrencyLimiter _limiter = new(new() { PermitLimit = MostRunning, QueueLimit = MostWaiting });

    /// <summary>Ends all searches, so that none holds up a shutdown.</summary>
    public CancellationToken Stopping { get; init; }

    public void Map(IEndpointRouteBuilder group)
    {
        group.MapGet("/search", context => AnswerAsync(context, request => new EventSearch(open(), request)));
        group.MapGet("/errors", context => AnswerAsync(context, request => new ErrorSearch(open(), request)));
    }

    private static async Task ReportAsync(HttpContext context, Search search, Task running, CancellationToken deadline)
    {
        bool streams = context.Request.Headers.Accept.ToString().Contains(Lines, StringComparison.Ordinal);
        JsonAnswer.SetHeaders(context.Response, streams ? Lines : "application/json");
        context.Response.Headers["X-Accel-Buffering"] = "no";
        context.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
        var ended = running.WaitAsync(deadline);
        while (streams && await Task.WhenAny(ended, Task.Delay(ReportEvery, CancellationToken.None)) != ended)
        {
            await WriteAsync(context, search.Report(isDone: false));
        }

        try
        {
            await ended;
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested)
        {
            context.RequestAborted.ThrowIfCancellationRequested();
            search.Progress.AddGap(
                $"The search was stopped: it had taken {LongestSearch.TotalMinutes} minutes, or the service is shutting down.");
        }

        await WriteAsync(context, search.Report(isDone: true));
    }

    private static async Task WriteAsync(HttpContext context, ReadOnlyMemory<byte> line)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        patience.CancelAfter(LongestWrite);
        await context.Response.Body.WriteAsync(line, patience.Token);
        await context.Response.Body.FlushAsync(patience.Token);
    }

    private async Task AnswerAsync(HttpContext context, Func<SearchRequest, Search> create)
    {
        Search search;
        try
        {
            search = create(SearchRequest.Read(context.Request.Query, time.GetUtcNow()));
        }
        catch (FormatException mistake)
        {
            await JsonAnswer.RefuseAsync(context, StatusCodes.Status400BadRequest, mistake.Message);
            return;
        }

        try
        {
            await RunAsync(context, search);
        }
        catch (OperationCanceledException)
        {
            // The caller has gone, or has stopped reading.
            context.Abort();
        }
    }

    private async Task RunAsync(HttpContext context, Search search)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, Stopping);
        deadline.CancelAfter(LongestSearch);
        var token = deadline.Token;
        var place = await _limiter.AcquireAsync(cancellationToken: token);
        if (!place.IsAcquired)
        {
            context.Response.Headers.RetryAfter = "5";
            await JsonAnswer.RefuseAsync(
                context, StatusCodes.Status429TooManyRequests, "Too many searches are running. Try again in a moment.");
            return;
        }

        // Its commands belong to no unit of work, trace or transaction of the request's.
        var running = DetachedTask.Run(() => search.RunAsync(token));
        try
        {
            await ReportAsync(context, search, running, token);
        }
        finally
        {
            // A source that ignores its token keeps its place until it ends or is given up.
            _ = running.ContinueWith(_ => place.Dispose(), CancellationToken.None, default, TaskScheduler.Default);
            await deadline.CancelAsync();
        }
    }
}
