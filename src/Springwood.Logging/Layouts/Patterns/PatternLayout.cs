namespace Springwood.Logging.Layouts;

/// <summary>A compiled logback pattern. It is thread-safe.</summary>
internal sealed class PatternLayout : LogLayout
{
    public const string EncoderClass = "ch.qos.logback.classic.encoder.PatternLayoutEncoder";
    public const string LayoutClass = "ch.qos.logback.classic.PatternLayout";

    private readonly SequenceConverter _converter;

    private PatternLayout(SequenceConverter converter, IReadOnlyList<PatternException> warnings)
    {
        _converter = converter;
        Warnings = warnings;
    }

    /// <summary>Slips that did not stop the pattern from compiling, such as an unknown colour.</summary>
    public IReadOnlyList<PatternException> Warnings { get; }

    /// <summary>Compiles a pattern. One with no word for the exception gets <c>%ex</c> at its end.</summary>
    /// <exception cref="PatternException">The pattern has a mistake.</exception>
    internal static PatternLayout Compile(string pattern, LayoutEnvironment environment)
    {
        var compiler = new PatternCompiler(pattern, environment);
        var body = compiler.Compile();
        PatternConverter end =
            compiler.HandlesException ? LiteralConverter.Empty : new ExceptionConverter(new ExceptionPrinter());
        return new PatternLayout(new SequenceConverter(body, end), compiler.Warnings);
    }

    public override void Format(LogEvent logEvent, LogBuffer output) => _converter.Format(logEvent, output);
}
