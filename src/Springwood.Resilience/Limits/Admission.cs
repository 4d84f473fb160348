using Springwood.Diagnostics;

namespace Springwood.Resilience;

/// <summary>The wait of one call for a slot.</summary>
internal sealed class Admission(AdvisedMethod method, TimeSpan? maxWait, TimeProvider clock, CancellationToken token)
{
    private static readonly TimeSpan WarnAfter = TimeSpan.FromSeconds(30);

    /// <param name="slots">The method's slots.</param>
    /// <param name="around">The permit of the call of the same method that this one is inside, if any.</param>
    public async Task<Permit> WaitAsync(Slots slots, Permit? around)
    {
        var lender = around?.TryRetain() == true ? around : null;
        var source = lender?.Loan ?? slots;
        var place = source.Enqueue();
        var wait = place.Value.Task.IsCompleted ? null : Wait.Begin("limit");
        try
        {
            await WaitForAsync(place.Value.Task).ConfigureAwait(false);
            wait?.End(method.ToString());
            return new Permit(source, lender);
        }
        catch
        {
            source.Abandon(place);
            lender?.Release();
            wait?.End(method.ToString(), hasFailed: true);
            throw;
        }
    }

    private async Task WaitForAsync(Task admitted)
    {
        using var warning = clock.CreateTimer(_ => Warn(), null, WarnAfter, Timeout.InfiniteTimeSpan);
        try
        {
            await admitted.WaitAsync(maxWait ?? Timeout.InfiniteTimeSpan, clock, token).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            throw new TimeoutException($"{method} is at its [ConcurrencyLimit], and no call has ended within {maxWait}.");
        }
    }

    private void Warn() =>
        CallParts.Log.Warn($"{method} has waited {WarnAfter.TotalSeconds:@seconds} s at its concurrency limit, and waits on");
}
