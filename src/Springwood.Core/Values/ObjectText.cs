using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Springwood.Values;

/// <summary>Turns a user's object into text. Whatever its code does, the result is text or a marker.</summary>
internal static class ObjectText
{
    /// <summary>A ToString may log, and that call may format objects; beyond that the two are calling each other.</summary>
    public const int MaxNesting = 2;

    /// <summary>Writes what string interpolation would, without boxing an enum or a span-formattable struct.</summary>
    public static void Write<T>(LogBuffer output, T value, string? format)
    {
        var thread = FormattingThread.Current;
        if (thread.InUserCode >= MaxNesting)
        {
            output.Append($"[{value?.GetType().Name}: not formatted, since formatting it logs]");
            return;
        }

        var text = new DefaultInterpolatedStringHandler(0, 1, CultureInfo.InvariantCulture, stackalloc char[128]);
        thread.InUserCode++;
        try
        {
            text.AppendFormatted(value, format);
            if (SecretRules.Current is { } rules && value is not null
                && rules.OfType(typeof(T).IsValueType ? typeof(T) : value.GetType()).MayHoldAny
                && SecretSearch.Scrub(rules, value, text.ToString()) is { } scrubbed)
            {
                thread.Redactions++;
                output.Append(scrubbed);
            }
            else
            {
                output.Append(text.Text);
            }
        }
        catch (Exception exception)
        {
            output.Append(Marker(value?.GetType().Name + ".ToString()", exception));
        }
        finally
        {
            thread.InUserCode--;
            text.Clear();
        }
    }

    /// <summary>The text of any value, with a collection as its elements.</summary>
    public static string Of(object? value)
    {
        var buffer = new LogBuffer();
        ObjectWalker.WriteText(buffer, value);
        return buffer.ToString();
    }

    /// <summary>
    /// Whether the value is a collection that has no text of its own. A lazy sequence is none: walking it could run a query,
    /// use it up or never end.
    /// </summary>
    public static bool IsCollection(object value) => value is IEnumerable and not string && CollectionTypes.Holds(value);

    public static string Marker(string what, Exception exception)
    {
        if (exception is InsufficientExecutionStackException)
        {
            return $"[{what} is cyclic]";
        }

        return $"[{what} threw {exception.GetType().Name}: {MessageOf(exception)}]";
    }

    public static string MessageOf(Exception exception) => ExceptionText.MessageOf(exception);
}
