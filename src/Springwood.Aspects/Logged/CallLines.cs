using System.Collections.ObjectModel;
using System.Diagnostics;
using System.Globalization;
using Springwood.Context;
using Springwood.Events;
using Springwood.Routing;

namespace Springwood.Aspects;

/// <summary>
/// The lines that <see cref="LoggedAttribute"/> writes for one call. Each value is a named argument of its event.
/// </summary>
internal readonly struct CallLines(LoggedAttribute settings, AdvisedMethod method, Type target, ILogger log, bool showsExit)
{
    // Where only a failure would be logged, the coarse clock will do, which costs far less to read.
    private readonly long _start = showsExit ? Stopwatch.GetTimestamp() : Environment.TickCount64;

    public bool ShowsExit => showsExit;

    public bool ShowsFailure => log.IsEnabled(settings.FailureLevel);

    private double Milliseconds =>
        showsExit ? Math.Round(Stopwatch.GetElapsedTime(_start).TotalMilliseconds, 1) : Environment.TickCount64 - _start;

    public static CallLines Enter<TCall>(LoggedAttribute settings, ref TCall call)
        where TCall : struct, ICall, allows ref struct
    {
        var method = call.Method;
        var log = settings.NamedLogger ?? call.Method.LoggerOf(call.TargetType);
        bool isEnabled = log.IsEnabled(settings.Level);
        if (isEnabled)
        {
            var line = new Line().Text($"Entering {method.Name}(");
            var values = new LoggedValues(settings, log);
            for (int i = 0; settings.Arguments && i < method.Parameters.Count; i++)
            {
                if (method.Parameters[i] is { IsOut: false } parameter)
                {
                    object? value = parameter.IsOpaque ? $"({parameter.Type.Name.Split('`')[0]})" : call.GetArgument<object?>(i);
                    line.Value(
                        $"{(line.Count > 0 ? ", " : "")}{parameter.Name}=",
                        parameter.Name,
                        values.Argument(parameter, value, ImplementedMarks.Find(method, call.TargetType, i)),
                        value);
                }
            }

            line.Text(")").WriteTo(log, settings.Level);
        }

        return new CallLines(settings, method, call.TargetType, log, isEnabled);
    }

    public T Exit<T>(T result)
    {
        if (showsExit)
        {
            var line = new Line().Text($"{method.Name} returned");
            if (settings.Result && typeof(T) != typeof(NoResult))
            {
                var mark = ImplementedMarks.Find(method, target, method.Parameters.Count);
                object? value = result;
                line.Value(" ", "result", new LoggedValues(settings, log).Result(method, value, mark), value);
            }

            line.Value(" in ", "elapsedMs", Milliseconds).Text(" ms").WriteTo(log, settings.Level);
        }

        return result;
    }

    /// <summary>The innermost advised method that an exception leaves logs its trace, and the others only name it.</summary>
    public void Fail(Exception exception)
    {
        // A refusal is the caller's fault. As an error it would let anyone raise alarms, and have the recorder write.
        var level = exception switch
        {
            OperationCanceledException => settings.Level,
            _ when settings.FailureLevel is LogLevel.Error or LogLevel.Critical && IsRefusal(exception) => LogLevel.Warning,
            _ => settings.FailureLevel,
        };
        if (!log.IsEnabled(level))
        {
            return;
        }

        var record = ExceptionContext.RecordOf(exception);
        bool isFirst = !record.IsTraced;
        record.IsTraced = true;
        new Line().Value($"{method.Name} failed with ", "exceptionType", exception.GetType().Name)
            .Value(" after ", "elapsedMs", Milliseconds).Text(" ms").WriteTo(log, level, isFirst ? exception : null);
    }

    private static bool IsRefusal(Exception exception) =>
        exception is ArgumentValidationException or AccessDeniedException || ExpectedExceptions.Include(exception);

    /// <summary>A message and its template, built side by side.</summary>
    private sealed class Line : Collection<KeyValuePair<string, object?>>, IFormattedArguments
    {
        private readonly List<object?> _origins = [];
        private string _template = "";
        private string _message = "";

        public IReadOnlyList<object?> Origins => _origins;

        public Line Text(string text)
        {
            _template = _template + text;
            _message = _message + text;
            return this;
        }

        public Line Value(string before, string name, object? value, object? origin = null)
        {
            _origins.Add(origin);
            Add(new(name, value));
            _template += $"{before}{{{name}}}";
            _message += before + (value is null ? "null" : Convert.ToString(value, CultureInfo.InvariantCulture));
            return this;
        }

        public void WriteTo(ILogger log, LogLevel level, Exception? exception = null)
        {
            Add(new(CallState.TemplateKey, _template));
            log.Log(level, default, this, exception, static (line, _) => line._message);
        }

        public override string ToString() => _message;
    }
}
