using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Converters one after another.</summary>
internal sealed class SequenceConverter : PatternConverter
{
    private readonly PatternConverter[] _parts;

    // The parts as they run: each stretch that does not need the whole event is one step. A literal step has no converter,
    // which saves a virtual call.
    private readonly (Utf8Literal? Literal, PatternConverter? Converter)[] _steps;

    public SequenceConverter(params IEnumerable<PatternConverter> parts)
    {
        _parts = [.. parts.SelectMany(part => part is SequenceConverter inner ? inner._parts : [part])];
        Input = Prerendering.InputOf(_parts);
        PatternConverter[] steps = [.. Merge(_parts).Where(step => step is not LiteralConverter { Utf8: [] })];
        _steps = new (Utf8Literal?, PatternConverter?)[steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            _steps[i] = ToStep(steps[i]);
        }
    }

    internal override ConverterInput Input { get; }

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        foreach (var (literal, converter) in _steps)
        {
            if (converter is not null)
            {
                converter.Format(logEvent, output);
            }
            else
            {
                literal!.WriteTo(output);
            }
        }
    }

    private static (Utf8Literal?, PatternConverter?) ToStep(PatternConverter step) =>
        step is LiteralConverter literal ? (new(literal.Utf8), null) : (null, step);

    private static IEnumerable<PatternConverter> Merge(PatternConverter[] parts)
    {
        for (var i = 0; i < parts.Length;)
        {
            PatternConverter[] stretch = [.. parts.Skip(i).TakeWhile(part => part.Input != ConverterInput.Event)];
            yield return stretch.Length == 0 ? parts[i] : Prerendering.Of(stretch);
            i += Math.Max(stretch.Length, 1);
        }
    }
}
