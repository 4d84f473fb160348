using Springwood.Events;
using Springwood.Values;

namespace Springwood.Telemetry;

/// <summary>
/// Has the library redact a generated call, and takes the result as an ordinary call. That then gets context and our own masking
/// as any other does. It is the one provider of a factory that does nothing else.
/// </summary>
internal sealed class TagReader : ITagReader, IDisposable
{
    private const string ReaderName = "Springwood.Telemetry";

    [ThreadStatic]
    private static Reading? t_reading;

    private readonly ILoggerFactory _factory;
    private readonly ILogger _redacting;

    public TagReader(TelemetryFactories factories)
    {
        _factory = factories.OnlyRedacting(new Receiver());
        _redacting = _factory.CreateLogger(ReaderName);
    }

    public TaggedState Read<TState>(TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var outer = t_reading;
        var reading = t_reading = new Reading(new CallState<TState>(state, formatter), exception);
        try
        {
            // With no exception, of which the library would add tags.
            _redacting.Log(LogLevel.Critical, default, state, null, formatter);
            return reading.Result ?? reading.With([]);
        }
        finally
        {
            t_reading = outer;
        }
    }

    public void Dispose() => _factory.Dispose();

    private sealed class Reading(CallState call, Exception? exception)
    {
        private readonly List<KeyValuePair<string, object?>> _plain = call.ReadPairs();
        private bool _redactorFailed;

        public TaggedState? Result { get; set; }

        /// <summary>A redacted value is an object of the library's pool, which is valid only during its call.</summary>
        public TaggedState With(IEnumerable<KeyValuePair<string, object?>> all)
        {
            List<KeyValuePair<string, object?>> pairs = [.. all
                .Where(pair => !_plain.Exists(plain => plain.Key == pair.Key))
                .Select(pair => KeyValuePair.Create(pair.Key, (object?)TextOf(pair.Value)))];
            int redacted = pairs.Count;
            pairs.AddRange(_plain.OrderBy(pair => pair.Key == CallState.TemplateKey));
            if (!_redactorFailed)
            {
                return new(pairs, redacted, call.Format(exception));
            }

            string template = pairs[^1] is { Key: CallState.TemplateKey, Value: string text } ? text : "";
            return new(pairs, redacted, TemplateText.Fill(template, pairs, null));
        }

        private string? TextOf(object? redacted)
        {
            try
            {
                return redacted?.ToString();
            }
            catch (Exception failure)
            {
                _redactorFailed = true;
                GuardedRedactors.Report(failure);
                return SecretMarks.Mask;
            }
        }
    }

    private sealed class Receiver : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        // A copy, since a redactor that logs would have the library reuse its list.
        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            t_reading?.Result = t_reading.With(new CallState<TState>(state, null).ReadPairs());

        public void Dispose()
        {
        }
    }
}
