using Springwood.Events;
using Springwood.Values;

namespace Springwood;

public sealed partial class LogEvent
{
    /// <summary>Replaces the secret arguments, before any filter, appender or other library has the event.</summary>
    internal void Redact(SecretRules rules)
    {
        if (Interpolated is not null)
        {
            var marks = rules.OfHoles(Interpolated);
            for (int i = 0; i < marks.Length; i++)
            {
                if (marks[i] is { } mark && _values[i].Kind != ValueKind.Null)
                {
                    _values[i].SetString(Masking.Hide(mark, mark is SecretAttribute ? null : _values[i].Box(_store)));
                }
            }
        }
        else if (State is { HasPairs: true } state)
        {
            RedactState(rules, state);
        }
        else if (State?.Value is { } value && rules.OfType(value.GetType()).MayHoldAny)
        {
            ScrubState(rules, value);
        }
        else if (_stateNames is { Count: > 0 })
        {
            RedactCopy(rules);
        }
    }

    private void RedactState(SecretRules rules, CallState state)
    {
        if (RedactedState.Of(rules, state.ReadPairs(), () => state.Format(Exception)) is { } redacted)
        {
            State = new CallState<RedactedState>(redacted, null);
        }
    }

    /// <summary>A state that is any object, and whose formatter alone knows what it shows.</summary>
    private void ScrubState(SecretRules rules, object value)
    {
        try
        {
            State = SecretSearch.Scrub(rules, value, State!.Format(Exception)) is { } text
                ? new CallState<string>(text, null)
                : State;
        }
        catch (Exception failure)
        {
            State = new CallState<string>(ObjectText.Marker("reading the state", failure), null);
        }
    }

    /// <summary>An event that was held until the rules were known.</summary>
    private void RedactCopy(SecretRules rules)
    {
        List<KeyValuePair<string, object?>> pairs = [.. Arguments, new(CallState.TemplateKey, _stateTemplate)];
        if (RedactedState.Of(rules, pairs, () => PlainText) is { } redacted)
        {
            _text = redacted.ToString();
            for (int i = 0; i < _count; i++)
            {
                if (redacted[i].Value is string text)
                {
                    _values[i].SetString(text);
                }
            }
        }
    }
}
