using System.Collections;
using Springwood.Events;
using Springwood.Values;

namespace Springwood;

public sealed partial class LogEvent
{
    private int _rulesVersion;

    // Only while an event waits for a host: what each argument, or with no argument the message, was made of.
    private List<object?>? _origins;

    /// <summary>Whether the arguments are masked already, so that a redactor must not see them again.</summary>
    internal bool IsRedacted { get; set; }

    private SecretRules? Rules => SecretRules.Lasting is null ? null : Target?.Rules;

    /// <summary>Replaces what must not be logged, before any filter, appender or other library has the event.</summary>
    internal void Redact(SecretRules? rules)
    {
        Context = Context.Under(rules);
        if (IsRedacted)
        {
            RedactAgain(rules);
            return;
        }

        _rulesVersion = rules?.Version ?? 0;
        if (State is { } state)
        {
            RedactState(rules, state);
        }
        else if (rules is not null && Interpolated is not null)
        {
            RedactHoles(rules, Interpolated);
        }
    }

    /// <summary>Applies the rules of now to a copy that has waited. It may run user code.</summary>
    internal void RedactAgain(SecretRules? rules)
    {
        Context = Context.Under(rules);
        if (rules is null || _rulesVersion == rules.Version)
        {
            return;
        }

        _rulesVersion = rules.Version;
        var holes = Interpolated is null ? [] : rules.OfHoles(Interpolated);
        bool hasChanged = false;
        for (int i = 0; i < _count; i++)
        {
            var mark = Interpolated is null ? rules.OfArgument(_stateTemplate, ArgumentName(i)) : holes.ElementAtOrDefault(i);
            hasChanged |= RedactArgumentAgain(rules, i, mark);
        }

        if (Interpolated is null)
        {
            RedactMessageAgain(rules, hasChanged);
        }
    }

    /// <summary>Lets go of the objects that were kept for <see cref="RedactAgain"/>.</summary>
    internal void ForgetOrigins() => _origins = null;

    private void RedactHoles(SecretRules rules, MessageTemplate template)
    {
        var marks = rules.OfHoles(template);
        for (int i = 0; i < marks.Length; i++)
        {
            if (marks[i] is { } mark && _values[i].Kind != ValueKind.Null)
            {
                _values[i].SetString(Masking.Hide(rules, mark, mark is SecretAttribute ? null : _values[i].Box(_store)));
            }
        }

        for (int i = 0; i < _count && rules.HasNames; i++)
        {
            if (_values[i].Kind == ValueKind.String && InlineSecrets.Mask(rules, (string)_values[i].Reference!) is { } masked)
            {
                _values[i].SetString(masked);
            }
        }
    }

    private void RedactState(SecretRules? rules, CallState state)
    {
        if (Target?.HoldsEvents == true)
        {
            _origins = OriginsOf(state);
        }

        if (rules is null && TryReadPlainState(state))
        {
            return;
        }

        if (!state.HasPairs)
        {
            RedactBareState(rules, state);
        }
        else if (rules is not null || state.HasHarmfulValue())
        {
            RedactPairs(rules, state);
        }
    }

    private void RedactPairs(SecretRules? rules, CallState state)
    {
        int? redactedTags = state.HasTags ? (state.Value as TaggedState)?.Redacted ?? 0 : null;
        if (RedactedState.Of(rules, state.ReadPairs(), () => state.Format(Exception), redactedTags) is { } redacted)
        {
            State = new CallState<RedactedState>(redacted, null);
        }
    }

    /// <summary>A state that is any object, and whose formatter alone knows what it shows.</summary>
    private void RedactBareState(SecretRules? rules, CallState state)
    {
        if (rules is null || state.Value is not { } value || !rules.OfType(value.GetType()).CanHold)
        {
            return;
        }

        string text = state.Format(Exception);
        string? masked = text == ObjectText.Unmasked(value)
            ? SecretSearch.InOwnText(rules, value, text)
            : SecretSearch.InAnyText(rules, value, text);
        if (masked is not null)
        {
            State = new CallState<string>(Masking.InText(rules, masked), null);
        }
    }

    private static List<object?> OriginsOf(CallState state) => state.Value switch
    {
        IFormattedArguments formatted => [.. formatted.Origins],
        _ when state.HasPairs =>
            [.. state.ReadPairs().Where(pair => pair.Key is not (null or CallState.TemplateKey)).Select(pair => pair.Value)],
        var bare => [bare],
    };

    private void KeepOrigin(int index, object? value)
    {
        _origins ??= [];
        while (_origins.Count < index)
        {
            _origins.Add(null);
        }

        _origins.Add(value);
    }

    /// <summary>Returns whether a message that was formatted from the argument must be made anew.</summary>
    private bool RedactArgumentAgain(SecretRules rules, int index, Attribute? mark)
    {
        ref var slot = ref _values[index];
        if (mark is not null)
        {
            // A classification is known from the start, so its redactor has had the value.
            bool masks = mark is SecretAttribute && slot.Kind != ValueKind.Null && slot.Reference is not SecretMarks.Mask;
            return masks && slot.SetString(SecretMarks.Mask);
        }

        if (slot.Kind is not (ValueKind.String or >= ValueKind.Text))
        {
            return false;
        }

        object? origin = _origins?.ElementAtOrDefault(index) ?? slot.Reference;
        string text = TextOfArgument(index);
        if (origin is string)
        {
            return InlineSecrets.Mask(rules, text) is { } inline && slot.SetString(inline);
        }

        var kind = slot.Kind;
        string? format = Interpolated?.Holes[index].Format;
        var thread = FormattingThread.Current;
        int redactions = thread.Redactions;
        string masked = LateMasking.Apply(rules, text, origin, (value, each) => Render(value, kind, format, each));
        if (masked == text)
        {
            // Its text may be only its name, while another library, or Microsoft's formatter, would show more.
            bool holdsSecrets = thread.Redactions != redactions
                || (origin is IEnumerable && rules.OfType(origin.GetType()).CanHold && kind == ValueKind.Text);
            slot.Reference = holdsSecrets && kind != ValueKind.String ? null : slot.Reference;
            return holdsSecrets;
        }

        if (kind > ValueKind.Text && origin is not null && masked == Render(origin, kind, format, rules))
        {
            StoreObject(ref slot, origin, format, kind == ValueKind.Json, rules);
            slot.Reference = null;
            return true;
        }

        return slot.SetString(masked);
    }

    private static string Render(object value, ValueKind kind, string? format, SecretRules? rules) => kind switch
    {
        ValueKind.Json => ObjectText.JsonOf(value, rules),
        ValueKind.Text => ObjectText.OwnTextOf(value, format, rules),
        _ => ObjectText.Of(value, rules),
    };

    private void RedactMessageAgain(SecretRules rules, bool hasChanged)
    {
        if (_stateTemplate is not null)
        {
            // The message may list a sequence whose argument is only a name, and whose object was not kept.
            if (hasChanged || (_origins is null && _count > 0 && InlineSecrets.ShowsNamedValue(rules, PlainText)))
            {
                var pairs = Enumerable.Range(0, _count).Select(i => KeyValuePair.Create(
                    ArgumentName(i), _values[i].Kind >= ValueKind.Text ? TextOfArgument(i) : BoxArgument(i)));
                _text = TemplateText.Fill(_stateTemplate, [.. pairs], rules);
            }
        }
        else if (_count > 0 && hasChanged)
        {
            var pairs = _origins?.Take(_count).Select((origin, i) => KeyValuePair.Create(ArgumentName(i), origin)).ToList();
            _text = pairs is null ? SecretMarks.Mask : SecretSearch.InAnyText(rules, pairs, PlainText) ?? SecretMarks.Mask;
        }
        else if (_count == 0 && _origins is [{ } state and not string])
        {
            _text = LateMasking.Apply(rules, PlainText, state, static (value, each) => ObjectText.OwnTextOf(value, null, each));
        }
    }
}
