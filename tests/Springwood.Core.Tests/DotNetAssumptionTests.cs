using System.Reflection;

namespace Springwood.Core.Tests;

/// <summary>What Core relies on, though .NET and its compiler do not promise it.</summary>
public sealed class DotNetAssumptionTests
{
    [Fact]
    public void A_typed_logger_keeps_its_target_in_the_field_that_we_read()
    {
        using var logs = LogCapture.Start();

        var field = typeof(Logger<Dog>).GetField("_logger", BindingFlags.Instance | BindingFlags.NonPublic);

        Assert.Same(logs.CreateLogger(typeof(Dog).FullName.Replace('+', '.')), field?.GetValue(new Logger<Dog>(logs)));
    }

    [Theory]
    [InlineData("s_isOutTextWriterRedirected")]
    [InlineData("s_isErrorTextWriterRedirected")]
    public void The_console_notes_a_replaced_writer_in_the_fields_that_we_read(string name)
    {
        var field = typeof(Console).GetField(name, BindingFlags.Static | BindingFlags.NonPublic);

        Console.SetOut(Console.Out);
        Console.SetError(Console.Error);

        Assert.Equal(true, field?.GetValue(null));
    }

    [Fact]
    public async Task A_thread_of_the_pool_has_the_name_that_all_of_them_share()
    {
        using var logs = LogCapture.Start();

        await Task.Run(() => logs.CreateLogger("a").Info("Woof"), TestContext.Current.CancellationToken);

        Assert.Matches(@"^pool-\d+$", logs.Events[0].Event.ThreadName);
    }

    [Fact]
    public void A_literal_can_be_told_from_text_that_was_made_at_run_time()
    {
        using var logs = LogCapture.Start();
        var log = logs.CreateLogger("a");

        log.Info("one\ntwo");
        log.Info(string.Join('\n', "one", "two"));

        Assert.Equal(["one\ntwo", @"one\ntwo"], logs.Events.Select(logged =>
        {
            var text = new LogBuffer();
            logged.Event.WriteMessage(text);
            return text.ToString();
        }));
    }

    [Fact]
    public void The_compiler_names_a_hidden_field_after_its_property_or_parameter()
    {
        var fields = typeof(Dog).GetFields(BindingFlags.Instance | BindingFlags.NonPublic);
        var names = fields.Select(each => each.Name[..(each.Name.IndexOf('>') + 1)]);

        Assert.Equal(["<Name>", "<age>"], names.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_template_is_the_last_pair_of_a_calls_state_under_its_usual_key()
    {
        var logger = new StateKeeper();

        logger.LogInformation("Fed {Dog}", "Hugo");

        Assert.Equal([new("Dog", "Hugo"), new("{OriginalFormat}", "Fed {Dog}")], logger.State);
    }

    private sealed class Dog(int age)
    {
        public string Name { get; set; }

        public int Age => age;
    }

    private sealed class StateKeeper : ILogger
    {
        public IReadOnlyList<KeyValuePair<string, object>> State { get; private set; }

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            State = (IReadOnlyList<KeyValuePair<string, object>>)state;
    }
}
