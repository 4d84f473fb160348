using System.Runtime.CompilerServices;
using Microsoft.Extensions.Primitives;

namespace Springwood.Resilience;

/// <summary>The values of one aspect in each host, read again after a reload. A bad reload keeps the values before it.</summary>
/// <param name="label">The aspect, as messages name it.</param>
/// <param name="read">Reads the values, or throws <see cref="FormatException"/>.</param>
internal sealed class LiveSettings<T>(string label, Func<IConfiguration?, T> read)
    where T : class
{
    private readonly ConditionalWeakTable<IConfiguration, Reading> _readings = [];
    private T? _withoutSettings;

    public T Get(AdvisedMethod method, object? instance)
    {
        if (CallParts.FindOptional<IConfiguration>(instance) is not { } settings)
        {
            return _withoutSettings ??= Read(method, null);
        }

        if (_readings.TryGetValue(settings, out var last) && !last.Reload.HasChanged)
        {
            return last.Values;
        }

        var reload = settings.GetReloadToken();
        T values;
        try
        {
            values = Read(method, settings);
        }
        catch (InvalidOperationException fault) when (last is not null)
        {
            CallParts.Log.Error($"{fault.Message:@problem} It keeps the values that it had");
            values = last.Values;
        }

        _readings.AddOrUpdate(settings, new(values, reload));
        return values;
    }

    private T Read(AdvisedMethod method, IConfiguration? settings)
    {
        try
        {
            return read(settings);
        }
        catch (FormatException fault)
        {
            throw new InvalidOperationException($"{label} on {method}: {fault.Message}", fault);
        }
    }

    private sealed record Reading(T Values, IChangeToken Reload);
}
