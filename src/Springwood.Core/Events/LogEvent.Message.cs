using System.Runtime.CompilerServices;
using Springwood.Events;
using Springwood.Values;

namespace Springwood;

public sealed partial class LogEvent
{
    private string? _text;
    private string? _stateTemplate;

    /// <summary>The message, unescaped. Each read makes a string; a layout calls <see cref="WriteMessage(LogBuffer)"/>.</summary>
    public string Message
    {
        get
        {
            if (Interpolated is null)
            {
                return PlainText;
            }

            var buffer = new LogBuffer();
            WriteMessage(buffer, escapes: false);
            return buffer.ToString();
        }
    }

    /// <summary>The message with its holes by name, as in <c>Fed {dog}</c>; for plain text, the text.</summary>
    public string Template
    {
        get
        {
            ReadState();
            return Interpolated?.Text ?? _stateTemplate ?? PlainText;
        }
    }

    /// <summary>The template, if the event comes from an interpolated call.</summary>
    internal MessageTemplate? Interpolated { get; set; }

    /// <summary>The state, if the event comes from an ordinary <see cref="ILogger"/> call that has not yet returned.</summary>
    internal CallState? State { get; set; }

    /// <summary>Whether text layouts escape line breaks and control characters in what users supplied.</summary>
    internal bool EscapesText { get; set; } = true;

    private string PlainText => _text ??= FormatState();

    /// <summary>Writes the message for a line of text, with what came from outside the program escaped.</summary>
    public void WriteMessage(LogBuffer output) => WriteMessage(output, EscapesText);

    /// <summary>Writes text from outside the program so that it cannot forge a line or drive a terminal.</summary>
    public void WriteText(LogBuffer output, ReadOnlySpan<char> text)
    {
        if (output.TryAppendPlain(text))
        {
            return;
        }

        int start = output.Length;
        output.Append(text);
        if (EscapesText)
        {
            output.EscapeText(start);
        }
    }

    internal void SetText(string? text) => _text = text is null ? "(null)" : SizeLimit.Cut(text, SizeLimit.OfEvent);

    /// <summary>True if what it wrote is known to need no escapes in JSON.</summary>
    internal bool WriteMessage(LogBuffer output, bool escapes)
    {
        if (Interpolated is not { } template)
        {
            WritePlainText(output, escapes);
            return false;
        }

        bool isPlain = template.HasPlainLiterals;
        var literals = template.Literals;
        var holes = template.Holes;
        for (int i = 0; i < holes.Length; i++)
        {
            literals[i].WriteTo(output);
            int start = output.Length;
            ref readonly var value = ref _values[i];
            var hole = holes[i];
            if (value.Kind != ValueKind.String || !output.TryAppendPlain((string)value.Reference!))
            {
                ValueWriter.WriteText(output, value, _store, hole.Format);
                isPlain &= value.Kind is ValueKind.Int32 or ValueKind.Int64 or ValueKind.Double && hole.Format is null;
                if (escapes && value.Kind is ValueKind.String or >= ValueKind.Text)
                {
                    output.EscapeText(start);
                }
            }

            if (hole.Alignment != 0)
            {
                output.Pad(start, hole.Alignment);
            }
        }

        literals[^1].WriteTo(output);
        return isPlain;
    }

    private string FormatState()
    {
        if (State is null)
        {
            return "";
        }

        bool hasSigns = State.FindTemplate() is { } template
            && (template.Contains("{@", StringComparison.Ordinal) || template.Contains("{$", StringComparison.Ordinal));
        return SizeLimit.Cut((hasSigns ? FormatWithSigns(State) : null) ?? State.Format(Exception), SizeLimit.OfEvent);
    }

    /// <summary>
    /// Microsoft's formatter ignores the signs of <c>{@Dog}</c> and <c>{$Dog}</c>. Null if they change nothing.
    /// </summary>
    private string? FormatWithSigns(CallState state)
    {
        var pairs = state.ReadPairs().FindAll(pair => pair.Key is not (null or CallState.TemplateKey));
        bool hasChanged = false;
        for (int i = 0; i < Math.Min(pairs.Count, ArgumentCount); i++)
        {
            bool hasMembers = _values[i].Kind == ValueKind.Json && _values[i].StoredText(Store) is [(byte)'{' or (byte)'[', ..];
            if (hasMembers || pairs[i] is { Key: ['$', ..], Value: System.Collections.IEnumerable and not string })
            {
                pairs[i] = new(pairs[i].Key, TextOfArgument(i));
                hasChanged = true;
            }
        }

        return hasChanged && _stateTemplate is not null ? TemplateText.Fill(_stateTemplate, pairs, Rules) : null;
    }

    private void WritePlainText(LogBuffer output, bool escapes)
    {
        int start = output.Length;
        if (_text is null && _plainLiterals is { } literals)
        {
            WritePlainState(output, literals);
        }
        else
        {
            output.Append(PlainText);
        }

        if (escapes && Escaping.MayHoldControls(output.Written[start..]) && !AuthorWroteEveryControl())
        {
            output.EscapeText(start);
        }
    }

    /// <summary>
    /// Line breaks in a literal of the program are meant. Text that was put together at run time may hold a user's, and so may a
    /// message that has more of them than its template.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool AuthorWroteEveryControl()
    {
        string template = Template;

        // Literals are interned, or under Native AOT lie outside the collected heap.
        bool isLiteral = GC.GetGeneration(template) == int.MaxValue || ReferenceEquals(string.IsInterned(template), template);
        return isLiteral && Escaping.CountControls(template) == Escaping.CountControls(PlainText);
    }
}
