using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Springwood.Components;
using Springwood.Context;
using Springwood.Outbox;

namespace Springwood.Sharing;

/// <summary>Announces this instance's shared rules, and takes up the others'. No log call or start waits for it.</summary>
internal sealed class SharedLevels : IHostedService, IDisposable
{
    private static readonly TimeSpan AnnounceEvery = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestSend = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource _stopping = new();

    // An announcement that lacks a new rule must not overwrite the one that has it.
    private readonly SemaphoreSlim _oneSend = new(1);
    private readonly Signal _news = new();
    private readonly LogEngine _engine;
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly IAnnouncements _channel;
    private Task? _running;
    private ITimer? _timer;

    public SharedLevels(IServiceProvider root, LogEngine engine, Func<TimeProvider, Hearing, IAnnouncements> open)
    {
        _engine = engine;
        _time = root.GetService<TimeProvider>() ?? TimeProvider.System;
        _log = root.GetRequiredService<ILoggerFactory>().CreateLogger("Springwood.SharedLevels");
        Book = new RuleBook(engine, _time, _log);
        _channel = open(_time, Hear);
    }

    public RuleBook Book { get; }

    /// <summary>Has the others told soon what holds here.</summary>
    public void Announce() => _news.Set();

    /// <summary>Sets a level, or with a key a target, for all instances. With no level it ends that.</summary>
    /// <exception cref="InvalidOperationException">There are too many.</exception>
    /// <exception cref="IOException">It could not be shared, and so is not in force here either.</exception>
    public async Task SetAsync(string logger, string? key, string? value, LogLevel? level, TimeSpan duration)
    {
        var now = _time.GetUtcNow();
        var rules = Book.Rules;
        var old = Array.Find(rules, known => known.Subject == (logger, key, value));
        if (old is null && rules.Length >= RuleBook.MostRules)
        {
            throw new InvalidOperationException($"At most {RuleBook.MostRules} levels and targets can be shared in a day.");
        }

        var setAt = old?.SetAt >= now ? old.SetAt.AddMilliseconds(1) : now;
        var rule = new SharedRule(ErrorIds.Create(), setAt, logger, key, value, level, now + duration);
        try
        {
            await SendAsync(rule, isLeaving: false, LongestSend).ConfigureAwait(false);
        }
        catch (Exception failure)
        {
            throw new IOException($"The change was not made, since {ReasonOf(failure)}", failure);
        }

        Announce();
    }

    public Task StartAsync(CancellationToken cancellationToken)
    {
        var stopping = _stopping.Token;
        _timer = Logging.Appenders.Background.Timer(_time, AnnounceEvery, AnnounceEvery, Announce);
        _running = Task.WhenAll(
            DetachedTask.Run(() => _channel.ListenAsync(stopping)), DetachedTask.Run(() => KeepAnnouncingAsync(stopping)));
        return Task.CompletedTask;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        if (Interlocked.Exchange(ref _running, null) is not { } running)
        {
            return;
        }

        await _stopping.CancelAsync().ConfigureAwait(false);
        await running.WaitAsync(LongestStop, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await SendAsync(null, isLeaving: true, LongestStop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    // The source stays undisposed, since a driver that ignores cancellation may still hold its token.
    public void Dispose()
    {
        _timer?.Dispose();
        _stopping.Cancel();
    }

    private string ReasonOf(Exception failure) => failure is TimeoutException or OperationCanceledException
        ? $"{_channel.Name} has not answered in {LongestSend.Seconds} seconds. What it delivers late will still count."
        : $"{_channel.Name} failed: {failure.Message}";

    private async Task KeepAnnouncingAsync(CancellationToken stopping)
    {
        bool isDown = false;
        do
        {
            try
            {
                await SendAsync(null, isLeaving: false, LongestSend).ConfigureAwait(false);
                if (isDown)
                {
                    _log.Info($"Levels are shared through {_channel.Name:@channel} again");
                }

                isDown = false;
            }
            catch (Exception failure) when (!stopping.IsCancellationRequested)
            {
                if (!isDown)
                {
                    _log.Warn($"Levels cannot be shared for now, since {ReasonOf(failure):@reason}");
                }

                isDown = true;
            }
        }
        while (await _news.WaitAsync(stopping).ConfigureAwait(false));
    }

    // Apart from the caller's flow and thread: it joins no transaction, and SQLite's driver blocks.
    private async Task SendAsync(SharedRule? added, bool isLeaving, TimeSpan limit)
    {
        using var timeout = new CancellationTokenSource(limit);
        var cancellation = timeout.Token;
        await _oneSend.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            SharedRule[] news = added is null ? [] : [added];
            var announcement = new Announcement(
                Announcement.CurrentVersion, _engine.Service, _engine.Instance, isLeaving, Book.Holds, [.. Book.Rules, .. news]);
            await DetachedTask.Run(() => _channel.SendAsync(announcement, cancellation)).WaitAsync(cancellation)
                .ConfigureAwait(false);
            Book.Learn(news);
        }
        finally
        {
            _oneSend.Release();
        }
    }

    private void Hear(byte[] json, TimeSpan age)
    {
        try
        {
            if (Announcement.Parse(json) is not { } heard || heard.Service != _engine.Service)
            {
                return;
            }

            bool isNewcomer = Book.NotePeer(heard, age);
            if (Book.Learn(heard.Rules.OfType<SharedRule>()) || isNewcomer)
            {
                Announce();
            }
        }
        catch (JsonException failure)
        {
            _engine.Status.ReportFault($"A message about shared levels from {_channel.Name} cannot be read.", failure);
        }
    }
}
