using System.Collections.Concurrent;

namespace Springwood.Logging.Tests.Appenders;

/// <summary>A class name for configurations, whose instances do as a test says and note each call that they get.</summary>
internal sealed class Script : IDisposable
{
    private readonly TaskCompletionSource _released = new();

    public Script()
    {
        LogPlugins.Register<LogFilter>(FilterClassName, _ => new Filter(this));
        LogPlugins.Register<Appender>(ClassName, settings =>
        {
            settings.Text("version");
            return NewAppender();
        });
    }

    public string FilterClassName => ClassName + "Filter";

    public string ClassName { get; } = "Script" + Guid.NewGuid().ToString("N");

    /// <summary>"Start", "Stop", and the message of each event.</summary>
    public ConcurrentQueue<string> Calls { get; } = new();

    public Action<string> OnCall { get; set; }

    public string Xml(string name, string more = "") => $"""<appender name="{name}" class="{ClassName}">{more}</appender>""";

    public Appender NewAppender() => new Instance(this);

    /// <summary>Makes one call block until <see cref="Release"/>.</summary>
    public void HangOn(string call) => OnCall = made => (made == call ? _released.Task : Task.CompletedTask).Wait();

    public void Await(string call) => Eventually.True(() => Calls.Contains(call), call);

    public void Release() => _released.TrySetResult();

    public void Dispose() => Release();

    private void Note(string call)
    {
        Calls.Enqueue(call);
        OnCall?.Invoke(call);
    }

    private sealed class Filter(Script script) : LogFilter
    {
        public override FilterReply Decide(LogEvent logEvent)
        {
            script.Note(logEvent.Message);
            return FilterReply.Neutral;
        }
    }

    private sealed class Instance(Script script) : Appender
    {
        protected override void Start() => script.Note("Start");

        protected override void Append(LogEvent logEvent) => script.Note(logEvent.Message);

        protected override void Stop() => script.Note("Stop");
    }
}
