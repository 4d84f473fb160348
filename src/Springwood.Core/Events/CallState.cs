using System.Diagnostics;
using Springwood.Values;

namespace Springwood.Events;

/// <summary>
/// The state and formatter of an ordinary <see cref="ILogger.Log"/> call, which are user code and may do anything.
/// </summary>
internal abstract class CallState
{
    public const string TemplateKey = "{OriginalFormat}";

    /// <summary>Whether the state is a list of named values, as that of every template is.</summary>
    public abstract bool HasPairs { get; }

    public abstract object? Value { get; }

    /// <summary>Whether Microsoft.Extensions.Telemetry's generator has written the call.</summary>
    public abstract bool HasTags { get; }

    protected abstract IEnumerable<KeyValuePair<string, object?>>? Pairs { get; }

    /// <summary>Repeats the call on another logger, unchanged.</summary>
    public abstract void Forward(ILogger logger, LogEvent logEvent);

    /// <summary>The template, which by convention is the last pair.</summary>
    public abstract string? FindTemplate();

    /// <summary>The template of a call with arguments, if both its state and its formatter are Microsoft's own.</summary>
    public abstract string? FindStockTemplate(out int arguments);

    /// <summary>False for a hole that has no argument. Only for a state that has a stock template.</summary>
    public abstract bool TryGetPair(int index, out KeyValuePair<string, object?> pair);

    /// <inheritdoc cref="RedactedState.IsHarmful"/>
    public abstract bool HasHarmfulValue();

    /// <summary>The message; if that cannot be had, the template and a marker.</summary>
    public string Format(Exception? exception)
    {
        var thread = FormattingThread.Current;
        if (thread.InUserCode >= ObjectText.MaxNesting)
        {
            return Marked("[not formatted, since formatting it logs]");
        }

        thread.InUserCode++;
        try
        {
            return RunFormatter(exception) ?? "";
        }
        catch (Exception failure)
        {
            return Marked(ObjectText.Marker("formatting", failure));
        }
        finally
        {
            thread.InUserCode--;
        }
    }

    /// <summary>The pairs that can be read. A template with more holes than arguments throws for the missing ones.</summary>
    public List<KeyValuePair<string, object?>> ReadPairs()
    {
        var pairs = Pairs;
        var read = new List<KeyValuePair<string, object?>>();
        try
        {
            if (pairs is IReadOnlyList<KeyValuePair<string, object?>> list)
            {
                for (int i = 0; i < list.Count; i++)
                {
                    TryAdd(read, list, i);
                }
            }
            else
            {
                read.AddRange(pairs ?? []);
            }
        }
        catch (Exception failure)
        {
            read.Add(new("state", ObjectText.Marker("reading the state", failure)));
        }

        return read;
    }

    protected abstract string? RunFormatter(Exception? exception);

    private static void TryAdd(List<KeyValuePair<string, object?>> read, IReadOnlyList<KeyValuePair<string, object?>> list, int i)
    {
        try
        {
            read.Add(list[i]);
        }
        catch (IndexOutOfRangeException)
        {
            // The message carries the marker for this.
        }
    }

    private string Marked(string marker) =>
        ReadPairs().Find(pair => pair.Key == TemplateKey).Value is string template ? $"{template} {marker}" : marker;
}

internal sealed class CallState<TState>(TState state, Func<TState, Exception?, string>? formatter) : CallState
{
    public static readonly bool IsGeneratedWithTags = TaggedState.IsGenerated(typeof(TState));

    private static readonly bool IsStockState = typeof(TState).Assembly == typeof(ILogger).Assembly;

    private static Delegate? s_stockFormatter;

    public override bool HasPairs => state is IEnumerable<KeyValuePair<string, object?>>;

    public override object? Value => state;

    public override bool HasTags => IsGeneratedWithTags || typeof(TState) == typeof(TaggedState);

    protected override IEnumerable<KeyValuePair<string, object?>>? Pairs => state as IEnumerable<KeyValuePair<string, object?>>;

    public override void Forward(ILogger logger, LogEvent logEvent) =>
        logger.Log(logEvent.Level, logEvent.EventId, state, logEvent.Exception, (_, exception) => Format(exception));

    // These two run on each call, so they index the state where it lies, and box no struct.
    public override string? FindTemplate()
    {
        try
        {
            return CountPairs() is > 0 and int count && PairAt(count - 1) is { Key: TemplateKey, Value: string text }
                ? text
                : null;
        }
        catch (Exception)
        {
            // Reading the pairs leaves a marker for this.
            return null;
        }
    }

    public override string? FindStockTemplate(out int arguments)
    {
        arguments = HasStockFormatter() ? CountPairs() - 1 : 0;
        return arguments > 0 ? PairAt(arguments).Value as string : null;
    }

    public override bool TryGetPair(int index, out KeyValuePair<string, object?> pair)
    {
        try
        {
            pair = PairAt(index);
            return true;
        }
        catch (IndexOutOfRangeException)
        {
            pair = default;
            return false;
        }
    }

    public override bool HasHarmfulValue()
    {
        try
        {
            for (int i = 0, count = CountPairs(); i < count; i++)
            {
                if (RedactedState.IsHarmful(PairAt(i).Value))
                {
                    return true;
                }
            }
        }
        catch (Exception)
        {
            // Reading the pairs leaves a marker for this.
        }

        return false;
    }

    protected override string? RunFormatter(Exception? exception) =>
        formatter is null ? state?.ToString() : formatter(state, exception);

    // Each of Microsoft's states has one formatter. A wrapper may pass the state on with another.
    private bool HasStockFormatter()
    {
        if (s_stockFormatter is { } stock)
        {
            return ReferenceEquals(stock, formatter);
        }

        if (!IsStockState || formatter is null
            || DiagnosticMethodInfo.Create(formatter)?.DeclaringAssemblyName != typeof(ILogger).Assembly.FullName)
        {
            return false;
        }

        s_stockFormatter = formatter;
        return true;
    }

    private int CountPairs() =>
        state is IReadOnlyList<KeyValuePair<string, object?>> ? ((IReadOnlyList<KeyValuePair<string, object?>>)state).Count : 0;

    private KeyValuePair<string, object?> PairAt(int index) => ((IReadOnlyList<KeyValuePair<string, object?>>)state!)[index];
}
