using Springwood.Values;

namespace Springwood.Context;

/// <summary>One key and value of the context.</summary>
/// <param name="Key">The key.</param>
/// <param name="Value">The value as it was given.</param>
/// <param name="Text">The text of a value that is no scalar, taken when it was set, so that layouts run no user code.</param>
/// <param name="Order">When the key was set, on a clock that a unit shares with its flows.</param>
/// <param name="IsScope">Whether it came from <see cref="ILogger.BeginScope"/>, which other providers see for themselves.</param>
internal readonly record struct ContextEntry(string Key, object Value, string? Text, long Order, bool IsScope = false)
{
    /// <summary>Whether the value is or holds a secret, so that only <see cref="Text"/> may be logged.</summary>
    public bool IsRedacted { get; private init; }

    public object Shown => IsRedacted ? Text! : Value;

    public static ContextEntry Of(string key, object value, long order = 0, bool isScope = false)
    {
        if (SecretRules.Current?.OfName(key) is { } mark)
        {
            return new(key, value, Masking.Hide(mark, value), order, isScope) { IsRedacted = true };
        }

        if (IsScalar(value))
        {
            return new(key, value, null, order, isScope);
        }

        var thread = FormattingThread.Current;
        int before = thread.Redactions;
        return new(key, value, ObjectText.Of(value), order, isScope) { IsRedacted = thread.Redactions != before };
    }

    /// <summary>Whether a value cannot change, and writing it runs no user code.</summary>
    public static bool IsScalar(object value) => value is string or int || default(LogValue).TrySetBoxed(value);

    /// <summary>Writes the value as unescaped text.</summary>
    public void WriteText(LogBuffer output) => ValueWriter.WriteText(output, ToLogValue(), null);

    public void WriteJson(LogBuffer output) => ValueWriter.WriteJson(output, ToLogValue(), null);

    public string ToText() =>
        Text ?? Value as string ?? Convert.ToString(Value, System.Globalization.CultureInfo.InvariantCulture)!;

    private LogValue ToLogValue()
    {
        LogValue value = default;
        value.TrySetBoxed(Text ?? Value);
        return value;
    }
}
