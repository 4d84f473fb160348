namespace Springwood.Aspects.Tests;

public sealed partial class LoggerNameTests
{
    [Fact]
    public void One_attribute_gives_a_logger_and_the_lines_of_each_call()
    {
        using var logs = LogCapture.Start();

        new Till().Pay(5);

        Assert.Equal(["Entering Pay(amount=5)", "Paid 5", "Pay returned"], logs.Events.Select(e => e.Message.Split(" in ")[0]));
        Assert.All(logs.Events, e => Assert.Equal("audit", e.LoggerName));
    }

    [Fact]
    public void An_event_of_any_level_can_have_an_id()
    {
        using var logs = LogCapture.Start();
        var log = Loggers.Get("kennel");
        int dog = 7;

        string[] ids =
        [
            log.TraceWithId($"Dog {dog}"), log.DebugWithId("plain"), log.InfoWithId(new EventId(3), $"Dog {dog}"),
            log.WarnWithId(new IOException(), "plain"), log.ErrorWithId($"Dog {dog}"), log.CriticalWithId($"Dog {dog}"),
        ];

        Assert.Equal(ids, logs.Events.Select(e => e.Context["errorId"]));
        Assert.Equal(Enum.GetValues<LogLevel>()[..6], logs.Events.Select(e => e.Level));
        Assert.Equal(6, ids.Distinct().Count());
    }

    // <snippet loggers-own-attribute>
    [Log("audit"), Logged("audit")]
    [AttributeUsage(AttributeTargets.Class)]
    public sealed class AuditedServiceAttribute : Attribute;

    [AuditedService]                        // has Log, and its calls are logged
    public sealed partial class Till
    {
        private int _total;

        public void Pay(int amount)
        {
            _total += amount;
            Log.Info($"Paid {_total}");
        }
    }
    // </snippet>
}
