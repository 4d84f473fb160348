using System.Collections;
using System.Text;

namespace Springwood.AspNetCore.Tests.Secrets;

/// <summary>
/// A provider that shows all that another library might: the message, each value and scope with the elements of any sequence,
/// and the properties of a value whose name begins with @.
/// </summary>
internal sealed class OtherProvider : ILoggerProvider, ILogger
{
    private const int MaxDepth = 5;

    private readonly StringBuilder _text = new();

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => true;

    public IDisposable BeginScope<TState>(TState state)
    {
        Add(state, state.ToString());
        return null;
    }

    public void Log<TState>(LogLevel level, EventId id, TState state, Exception error, Func<TState, Exception, string> format) =>
        Add(state, format(state, error));

    public void Dispose()
    {
    }

    public override string ToString()
    {
        lock (_text)
        {
            return _text.ToString();
        }
    }

    private void Add(object state, string message)
    {
        lock (_text)
        {
            _text.Append(message.ReplaceLineEndings(" "));
            foreach (var (name, value) in state as IEnumerable<KeyValuePair<string, object>> ?? [new("", state)])
            {
                Show(value, name.StartsWith('@'), 0);
            }

            _text.Append('\n');
        }
    }

    private void Show(object value, bool captures, int depth)
    {
        _text.Append(' ').Append(value?.ToString().ReplaceLineEndings(" "));
        if (value is null or string or IFormattable || depth == MaxDepth)
        {
            return;
        }

        foreach (object part in value is IEnumerable items ? items.Cast<object>() : PropertiesOf(value, captures))
        {
            Show(part, captures, depth + 1);
        }
    }

    private static IEnumerable<object> PropertiesOf(object value, bool captures) =>
        from property in captures ? value.GetType().GetProperties() : []
        where property.GetIndexParameters().Length == 0 && !property.GetMethod.IsStatic
        select Read(() => property.GetValue(value));

    private static object Read(Func<object> read)
    {
        try
        {
            return read();
        }
        catch (Exception exception) when (exception is System.Reflection.TargetInvocationException or NotSupportedException)
        {
            return null;
        }
    }
}
