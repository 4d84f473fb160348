using Springwood.Diagnostics;

namespace Springwood.AspNetCore.Diagnostics;

/// <summary>
/// Keeps an open page from filling the log that it shows. ASP.NET Core logs a request before anything knows its endpoint, so the
/// lines of one that may be the page's are held, and written unless the page answers it.
/// </summary>
internal sealed class PagePolls(LogDestination host) : IEventGate
{
    private const string HostingLogger = "Microsoft.AspNetCore.Hosting.Diagnostics";
    private const string RoutingLogger = "Microsoft.AspNetCore.Routing.EndpointMiddleware";
    private const int RequestStarting = 1;
    private const int RequestFinished = 2;

    // The server gives each request of a connection a new flow.
    private readonly AsyncLocal<Poll?> _current = new();
    private volatile string[] _marks = [];
    private LogEngine? _engine;

    /// <summary>Whether a request is one that the page has answered, and that has changed nothing.</summary>
    public static bool IsAnswered(HttpContext context) => IsPage(context) && HttpMethods.IsGet(context.Request.Method)
        && context.Response.StatusCode is (>= 200 and < 300) or StatusCodes.Status304NotModified;

    /// <summary>Watches for a page at a route. A path base or a group may come before that.</summary>
    public void Watch(string route, LogEngine engine)
    {
        _engine = engine;
        string? literal = route.Split('/').LastOrDefault(segment => segment.Length > 0 && !segment.Contains('{'));
        _marks = [.. _marks, $"/{literal}"];
        host.GetLogger(HostingLogger).EventGate = this;
        host.GetLogger(RoutingLogger).EventGate = this;
    }

    /// <summary>The middleware, which comes before all other.</summary>
    public RequestDelegate Around(RequestDelegate next) => context =>
        _marks.Length > 0 && (MayBePage(context.Request.Path.Value) || MayBePage(context.Request.PathBase.Value))
            ? RunAsync(next, context)
            : next(context);

    public bool Admits(EventLogger logger, LogEvent logEvent)
    {
        bool isHosting = logger.Name == HostingLogger;
        if (isHosting && logEvent.EventId.Id == RequestStarting && MayBePage(logEvent.Context.GetText("RequestPath")))
        {
            _current.Value = new Poll();
        }

        if (_current.Value is not { } poll)
        {
            return true;
        }

        bool isLast = isHosting && logEvent.EventId.Id == RequestFinished;
        if (logEvent.Level <= LogLevel.Information && poll.IsQuiet)
        {
            return false;
        }

        if (logEvent.Level <= LogLevel.Information && !isLast && poll.TryHold(logger, logEvent, _engine!.Running.UtcTicks))
        {
            return false;
        }

        poll.Release();
        return true;
    }

    private static bool IsPage(HttpContext? context) => context?.GetEndpoint()?.Metadata.GetMetadata<PageGuard>() is not null;

    private bool MayBePage(string? path)
    {
        foreach (string mark in _marks)
        {
            if (path?.Contains(mark, StringComparison.OrdinalIgnoreCase) == true)
            {
                return true;
            }
        }

        return false;
    }

    private async Task RunAsync(RequestDelegate next, HttpContext context)
    {
        var poll = _current.Value ??= new Poll();
        poll.Context = context;
        Wait.LeaveOutWhile(() => IsPage(poll.Context));
        try
        {
            await next(context);
            poll.IsQuiet = IsAnswered(context);
        }
        finally
        {
            poll.Context = null;
            if (!poll.IsQuiet)
            {
                poll.Release();
            }
        }
    }

    private sealed class Poll
    {
        private const int MostHeld = 16;

        private List<(EventLogger Logger, LogEvent Event)>? _held = [];

        /// <summary>The request, while it runs.</summary>
        public HttpContext? Context { get; set; }

        public bool IsQuiet { get; set; }

        private bool IsNoPoll => Context is { } context
            && (!HttpMethods.IsGet(context.Request.Method) || (context.GetEndpoint() is not null && !IsPage(context)));

        public bool TryHold(EventLogger logger, LogEvent logEvent, long now)
        {
            if (_held is not { Count: < MostHeld } held || IsNoPoll)
            {
                return false;
            }

            var copy = logEvent.Clone();
            copy.UtcTicks = now;
            held.Add((logger, copy));
            return true;
        }

        /// <summary>Writes what was held, and from now on holds nothing.</summary>
        public void Release()
        {
            foreach (var (logger, logEvent) in Interlocked.Exchange(ref _held, null) ?? [])
            {
                try
                {
                    logger.Write(logEvent, LoggingThread.Current);
                }
                catch (Exception failure)
                {
                    StatusChannel.Process.ReportFault($"An event of \"{logger.Name}\" could not be logged.", failure);
                }
            }
        }
    }
}
