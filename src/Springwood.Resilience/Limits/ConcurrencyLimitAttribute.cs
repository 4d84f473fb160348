using System.Diagnostics;
using System.Globalization;
using Springwood.Aspects;
using Springwood.Components;

namespace Springwood.Resilience;

/// <summary>
/// Lets only so many calls of a method run at once in this process, on all its objects together. Others wait their turn, before
/// the method's transaction begins.
/// </summary>
[AspectOrder(60)]
[AttributeUsage(CallParts.Targets)]
[StackTraceHidden]
public sealed class ConcurrencyLimitAttribute : AspectAttribute
{
    private readonly Slots _slots = new();
    private readonly AsyncLocal<Permit?> _held = new();
    private readonly LiveSettings<Bounds> _bounds;

    /// <summary>Sets a fixed limit.</summary>
    /// <param name="limit">How many calls may run at once.</param>
    public ConcurrencyLimitAttribute(int limit)
        : this(limit.ToString(CultureInfo.InvariantCulture))
    {
    }

    /// <summary>Takes the limit from the settings. A reload applies from the next call.</summary>
    /// <param name="limit">Such as <c>${Kennel:Feeders:-4}</c>.</param>
    public ConcurrencyLimitAttribute(string limit)
    {
        Limit = limit;
        _bounds = new("[ConcurrencyLimit]", Read);
    }

    /// <summary>The limit, as it is written.</summary>
    public string Limit { get; }

    /// <summary>How long a call may wait before it throws <see cref="TimeoutException"/>. By default, without end.</summary>
    public string? MaxWait { get; init; }

    /// <summary>Advises a synchronous method.</summary>
    public T Invoke<TCall, T>(TCall call)
        where TCall : struct, ICall<T>, allows ref struct
    {
        var around = _held.Value;
        var permit = _held.Value = EnterAsync(ref call).GetAwaiter().GetResult();
        try
        {
            return call.Proceed();
        }
        finally
        {
            _held.Value = around;
            permit.Release();
        }
    }

    /// <summary>Advises a task or an enumeration.</summary>
    public async ValueTask<T> InvokeAsync<TCall, T>(TCall call)
        where TCall : struct, IAsyncCall<T>
    {
        // The method starts in its caller's synchronization context.
        var permit = await EnterAsync(ref call);
        _held.Value = permit;
        try
        {
            return await call.ProceedAsync().ConfigureAwait(false);
        }
        finally
        {
            permit.Release();
        }
    }

    private Task<Permit> EnterAsync<TCall>(ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        var bounds = _bounds.Get(call.Method, call.Instance);
        if (_slots.TryTake(bounds.Limit))
        {
            return Task.FromResult(new Permit(_slots, null));
        }

        return new Admission(call.Method, bounds.MaxWait, CallParts.ClockOf(call.Instance), CallParts.TokenOf(ref call))
            .WaitAsync(_slots, _held.Value);
    }

    private Bounds Read(IConfiguration? settings)
    {
        string text = Fill(Limit);
        if (!int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int limit) || limit < 1)
        {
            throw new FormatException($"The limit {Limit} is \"{text}\", but must be a whole number of 1 or more.");
        }

        return new(limit, MaxWait is null ? null : CallParts.ParseWait(Fill(MaxWait), nameof(MaxWait)));

        string Fill(string written) => AspectSettings.Fill(written, key => Setting.TextOf(settings, key));
    }

    private sealed record Bounds(int Limit, TimeSpan? MaxWait);
}
