using Microsoft.Extensions.Configuration;
using Springwood.Logging.Configuration;

namespace Springwood.Logging.Tests.Configuration;

public sealed class SettingsTests : ConfigFixture
{
    [Fact]
    public void The_logger_Default_is_the_root_and_nested_properties_have_dots()
    {
        using (var engine = From(
            "Loggers:Default=Debug", "Properties:app:name=shelter",
            "Appenders:out:Type=File", $"Appenders:out:File={Folder["out"]}", "Appenders:out:Pattern=${app.name} %m%n"))
        {
            engine.CreateLogger("a").Debug("hello");
        }

        Assert.Equal(["shelter hello"], Folder.Lines("out"));
    }

    [Theory]
    [InlineData("Appenders=Console", "Appenders: error: \"Appenders\" takes an object")]
    [InlineData("RepeatLimit=100", "takes an object, such as { \"Count\"")]
    [InlineData("Enabled=no", "Enabled: error: it is \"no\", but must be true or false")]
    public void Text_in_the_wrong_place_is_an_error(string setting, string expected) =>
        Assert.Contains(expected, Assert.Throws<LogConfigurationException>(() => From(setting)).Message);

    [Fact]
    public void Text_in_a_logger_element_is_a_warning() =>
        Assert.Contains("the text \"DEBUG\" in logger \"a\" is passed over", OnlyMessage("<logger name='a'>DEBUG</logger>"));

    [Theory]
    [InlineData("Appenders")]
    [InlineData("AppenderRefs")]
    public void An_appender_that_another_writes_to_is_not_the_roots_as_well(string key)
    {
        using (var engine = From(
            "Appenders:out:Type=File", $"Appenders:out:File={Folder["out"]}", "Appenders:out:Pattern=%m%n",
            "Appenders:queue:Type=Async", $"Appenders:queue:{key}:0=out"))
        {
            engine.CreateLogger("a").Info("once");
        }

        Assert.Equal(["once"], Folder.Lines("out"));
    }

    [Theory]
    [InlineData("Springwood:Caching:KeySecret")]
    [InlineData("Springwood:Quartz:TablePrefix")]
    public void The_section_of_another_package_is_no_warning(string key)
    {
        var report = new ConfigReport();

        new SettingsReader(report).Read(new ConfigurationBuilder().AddInMemoryCollection([new(key, "a")]).Build());

        Assert.Empty(report.Messages);
    }

    [Theory]
    [InlineData("Springwood:Loging:Redact", "Did you mean \"Logging\"?")]
    [InlineData("Springwood:Redact", "It goes under Springwood:Logging.")]
    public void A_key_beside_the_known_sections_is_a_warning(string key, string advice)
    {
        var report = new ConfigReport();

        new SettingsReader(report).Read(
            new ConfigurationBuilder().AddInMemoryCollection([new(key, "password"), new("Springwood:WEB:A", "b")]).Build());

        Assert.EndsWith(advice, Assert.Single(report.Messages).Text);
    }

    [Fact]
    public void A_misspelling_in_a_rolling_policy_is_found_in_the_same_pass_as_its_error() => Assert.Collection(
        Check("""
            <configuration><appender name="a" class="RollingFile">
              <rollingPolicy class="SizeAndTimeBasedRollingPolicy" fileNamePattern="a.%d" maxFileSize="1MB" totalSizeCap="1GB">
                <maxHistroy>3</maxHistroy>
              </rollingPolicy>
            </appender><root><appender-ref ref="a"/></root></configuration>
            """),
        first => Assert.Contains("Add %i", first),
        second => Assert.Contains("Did you mean \"maxHistory\"?", second));

    private static LogEngine From(params string[] settings) => new(new ConfigSources(new()
    {
        Configuration = new ConfigurationBuilder().AddInMemoryCollection(
            settings.Select(text => text.Split('=', 2)).ToDictionary(pair => "Springwood:Logging:" + pair[0], pair => pair[1]))
                .Build(),
    }));
}
