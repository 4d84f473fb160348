namespace Springwood.Outbox;

/// <summary>
/// Delivers the events of one subscriber. One loop talks to the database: in a round it records the outcomes so far, and takes
/// more rows, so under load one commit serves many events. Workers make the attempts.
/// </summary>
internal sealed class Pump(string subscriber, Destination destination, DeliveryContext context)
{
    private const int RoundsPausedInStream = 3;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(30);

    // How long a statement whose answer was lost may still take effect.
    private static readonly TimeSpan LongestDoubt = TimeSpan.FromSeconds(35);
    private static readonly TimeSpan LongestLastRound = TimeSpan.FromSeconds(5);

    private readonly HeldEvents _held = new(destination.Workers);
    private readonly Signal _signal = new();
    private readonly Scan _scan = new();
    private readonly HashSet<long> _touchedKeys = [];
    private List<StoredEvent> _unplaced = [];
    private long[] _locked = [];
    private Deadline? _doubt;

    /// <summary>Says that an event has just been stored.</summary>
    public void Wake()
    {
        _scan.NoteNewEvent();
        _signal.Set();
    }

    /// <summary>Says that events of any age may be due.</summary>
    public void Rescan()
    {
        _scan.NoteEventsOfAnyAge();
        _signal.Set();
    }

    /// <summary>Has it look again at rows that were locked, and for any that it may have taken without knowing.</summary>
    public void Nudge()
    {
        if (_doubt is not null || _locked.Length > 0)
        {
            _signal.Set();
        }
    }

    /// <summary>Runs until the outbox stops, and then gives back what it has not delivered.</summary>
    public async Task RunAsync()
    {
        var stopping = context.Stopping;
        Task[] workers = [.. Enumerable.Range(0, destination.Workers).Select(_ => Task.Run(WorkAsync))];
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await _signal.WaitAsync(stopping).ConfigureAwait(false);
                long start = TimeProvider.System.GetTimestamp();
                await RunRoundAsync().ConfigureAwait(false);
                await Task.Delay(PauseAfter(TimeProvider.System.GetElapsedTime(start)), stopping).ConfigureAwait(false);
            }
            catch (Exception failure)
            {
                _doubt = Deadline.After(TimeProvider.System, LongestDoubt);
                await context.PauseAsync(failure).ConfigureAwait(false);
                Rescan();
            }
        }

        await Task.WhenAll(workers).ConfigureAwait(false);
        await GiveBackAsync().ConfigureAwait(false);
    }

    // A round for each of a stream of commits would cost the database as much again as the publishers do. A slow round shows a
    // busy database, and a pause as long lets the next one serve more events. One that finds many new events waits longer still.
    private TimeSpan PauseAfter(TimeSpan round)
    {
        if (_scan.HasBacklog)
        {
            return TimeSpan.Zero;
        }

        var pause = _scan.FoundStream ? round * RoundsPausedInStream : round;
        return pause < LongestPause ? pause : LongestPause;
    }

    private async Task WorkAsync()
    {
        var stopping = context.Stopping;
        while (!stopping.IsCancellationRequested)
        {
            StoredEvent row;
            try
            {
                row = await _held.Ready.ReadAsync(stopping).ConfigureAwait(false);
            }
            catch (OperationCanceledException)
            {
                return;
            }

            if (row.Term != context.Lease.Term)
            {
                _held.Finish(row, new Outcome.Released(TimeSpan.Zero), duration: null);
            }
            else
            {
                long start = TimeProvider.System.GetTimestamp();
                var outcome = await Attempt.RunAsync(row, destination, context).ConfigureAwait(false);
                _held.Finish(row, outcome, TimeProvider.System.GetElapsedTime(start));
            }

            _signal.Set();
        }
    }

    private async Task RunRoundAsync()
    {
        var results = _held.Results;
        int room = _held.Room;
        int? term = context.Lease.Term;
        bool canTake = room > 0 && term is not null && _unplaced.Count == 0;
        bool takes = canTake && _scan.TryBegin();
        if (takes || results.Length > 0 || _unplaced.Count > 0 || _touchedKeys.Count > 0 || _doubt is not null)
        {
            await context.UseAsync(async session =>
            {
                await ExchangeAsync(session, results, takes ? room : 0, term ?? 0).ConfigureAwait(false);
                await PlaceAsync(session).ConfigureAwait(false);
                await ClearDoubtAsync(session).ConfigureAwait(false);
            }).ConfigureAwait(false);
        }
    }

    private async Task ExchangeAsync(SqlSession session, (StoredEvent Row, Outcome Outcome)[] results, int room, int term)
    {
        List<StoredEvent> taken = [];
        string owner = context.Lease.Owner;
        if (room > 0 || Array.Exists(results, result => result.Outcome is not Outcome.Removed))
        {
            await session.InTransactionAsync(async inside =>
            {
                _locked = await EventTable.FindLockedAsync(inside, results).ConfigureAwait(false);
                results = Array.FindAll(results, result => !_locked.Contains(result.Row.Id));
                await EventTable.RecordAsync(inside, owner, results).ConfigureAwait(false);
                if (room > 0)
                {
                    taken = await EventTable.TakeAsync(inside, subscriber, owner, _scan.From, room).ConfigureAwait(false);
                }
            }).ConfigureAwait(false);
        }

        _held.Forget(results);
        _touchedKeys.UnionWith(results.Select(result => result.Row.Key).OfType<long>());
        if (Array.Exists(results, result => result.Outcome is Outcome.Retry or Outcome.Released))
        {
            context.SurveySoon();
        }

        if (taken.Count > 0)
        {
            _unplaced = taken.ConvertAll(row => row with { Term = term });
            _scan.End(taken, room);
        }
    }

    /// <summary>Hands the new rows to the workers in the order of their keys, and frees keys that had to wait.</summary>
    private async Task PlaceAsync(SqlSession session)
    {
        long[] held = [.. _held.Ids, .. _unplaced.Select(row => row.Id)];
        var keys = _unplaced.Select(row => row.Key).OfType<long>().Concat(_touchedKeys);
        var firstOthers = await KeyOrder.FirstOthersAsync(session, subscriber, keys, held).ConfigureAwait(false);
        _held.Add(_unplaced, row => firstOthers.TryGetValue(row.Key!.Value, out var other) && other.Id < row.Id);
        _unplaced = [];
        foreach (long key in _touchedKeys)
        {
            if (firstOthers.GetValueOrDefault(key).State == EventState.Behind && !_held.Has(key))
            {
                await KeyOrder.FreeAsync(session, subscriber, key, _held.MostPerKey).ConfigureAwait(false);
                Rescan();
            }
        }

        _touchedKeys.Clear();
        if (_held.Results.Length > _locked.Length)
        {
            _signal.Set();
        }
    }

    private async Task ClearDoubtAsync(SqlSession session)
    {
        if (_doubt is { } doubt)
        {
            await EventTable.ReleaseStraysAsync(session, subscriber, context.Lease.Owner, _held.Ids).ConfigureAwait(false);
            _doubt = doubt.HasPassed ? null : doubt;
        }
    }

    private async Task GiveBackAsync()
    {
        using var limit = new CancellationTokenSource(LongestLastRound);
        try
        {
            await context.Store.UseAsync(
                session => session.InTransactionAsync(async inside =>
                {
                    await EventTable.RecordAsync(inside, context.Lease.Owner, _held.Results).ConfigureAwait(false);
                    await EventTable.ReleaseStraysAsync(inside, subscriber, context.Lease.Owner, []).ConfigureAwait(false);
                }),
                limit.Token).ConfigureAwait(false);
        }
        catch (Exception failure) when (_held.Ids.Length > 0)
        {
            context.Store.Log.Warn(failure, $"The outbox stops with {_held.Ids.Length:@count} events not given back");
        }
        catch (Exception)
        {
            // It had none, and whatever it took without knowing is taken over.
        }
    }
}
