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
    public static void Write<T>(LogBuffer output, T value, string? format, SecretRules? rules, int room = SizeLimit.OfEvent)
    {
        var thread = FormattingThread.Current;
        if (thread.InUserCode >= MaxNesting)
        {
            thread.Redactions += rules is null ? 0 : 1;
            output.Append($"[{value?.GetType().Name}: not formatted, since formatting it logs]");
            return;
        }

        var handler = new DefaultInterpolatedStringHandler(0, 1, CultureInfo.InvariantCulture, stackalloc char[128]);
        thread.InUserCode++;
        try
        {
            scoped ReadOnlySpan<char> text;
            try
            {
                // The handler would copy a plain ToString's result into a pooled array, which the pool then keeps.
                if (typeof(T).IsValueType || value is IFormattable)
                {
                    handler.AppendFormatted(value, format);
                    text = handler.Text;
                }
                else
                {
                    text = value?.ToString();
                }
            }
            catch (Exception exception)
            {
                text = Marker(value?.GetType().Name + ".ToString()", exception);
            }

            if (rules is not null && value is not null && WithoutSecrets(rules, value, text) is { } masked)
            {
                thread.Redactions++;
                text = masked;
            }

            SizeLimit.Append(output, text, room);
        }
        finally
        {
            thread.InUserCode--;
            handler.Clear();
        }
    }

    /// <summary>The text of any value, with a collection as its elements.</summary>
    public static string Of(object? value, SecretRules? rules, int room = SizeLimit.OfEvent)
    {
        var buffer = new LogBuffer();
        ObjectWalker.WriteText(buffer, value, rules, room);
        return buffer.ToString();
    }

    /// <summary>The members of any value, as JSON.</summary>
    public static string JsonOf(object? value, SecretRules? rules, int room = SizeLimit.OfEvent)
    {
        var buffer = new LogBuffer();
        ObjectWalker.WriteJson(buffer, value, rules, members: true, room);
        return buffer.ToString();
    }

    /// <summary>An object's own text, also if it is a collection.</summary>
    public static string OwnTextOf(object value, string? format, SecretRules? rules)
    {
        var buffer = new LogBuffer();
        Write(buffer, value, format, rules);
        return buffer.ToString();
    }

    /// <summary>An object's own text with its secrets, to compare others with.</summary>
    public static string Unmasked(object value) => OwnTextOf(value, null, null);

    /// <summary>
    /// Whether the value is a collection that has no text of its own. A lazy sequence is none, and is counted: walking it could
    /// run a query, use it up or never end.
    /// </summary>
    public static bool IsCollection(object value)
    {
        if (value is not IEnumerable or string)
        {
            return false;
        }

        if (CollectionTypes.IsListed(value))
        {
            return true;
        }

        FormattingThread.Current.LazySequences += CollectionTypes.IsStored(value) ? 0 : 1;
        return false;
    }

    public static string Marker(string what, Exception exception)
    {
        if (exception is InsufficientExecutionStackException)
        {
            return $"[{what} is cyclic]";
        }

        return $"[{what} threw {exception.GetType().Name}: {MessageOf(exception)}]";
    }

    public static string MessageOf(Exception exception) => ExceptionText.MessageOf(exception);

    /// <summary>Null if the object holds no secret.</summary>
    private static string? WithoutSecrets<T>(SecretRules rules, T value, ReadOnlySpan<char> text)
    {
        try
        {
            bool canHold = rules.OfType(typeof(T).IsValueType ? typeof(T) : value!.GetType()).CanHold;
            string? scrubbed = canHold ? SecretSearch.InOwnText(rules, value!, text.ToString()) : null;
            return InlineSecrets.Mask(rules, scrubbed ?? text) ?? scrubbed;
        }
        catch (Exception)
        {
            // What cannot be searched may hold anything.
            return SecretMarks.Mask;
        }
    }
}
