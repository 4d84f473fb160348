using Springwood.Logging.Appenders;

namespace Springwood.Logging.Tests.Appenders;

public class HealthMessageTests
{
    [Fact]
    public void An_appender_that_comes_and_goes_is_never_said_to_write_while_it_fails_and_is_no_storm()
    {
        var status = new StatusChannel(null) { PrintedFrom = null };
        var health = new AppenderHealth("a", new AppenderContext(status, TimeProvider.System), null);

        for (int outage = 0; outage < 50; outage++)
        {
            health.Fail(new IOException("The disk is full"), lost: 1);
            Assert.Contains("cannot write", status.Recent[^1].Text);
            health.CountWritten(1);
        }

        Assert.Equal(3, status.Recent.Count);
    }
}
