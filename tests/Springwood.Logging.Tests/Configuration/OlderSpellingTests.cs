using Microsoft.Extensions.Configuration;

namespace Springwood.Logging.Tests.Configuration;

/// <summary>Files that logback loads, though its manual would write them otherwise.</summary>
public sealed class OlderSpellingTests : ConfigFixture
{
    private const string Rolling = "ch.qos.logback.core.rolling.";
    private const string Root = "<root><appender-ref ref='out'/></root>";

    [Theory]
    [InlineData("<encoder><charset>UTF-8</charset></encoder><layout><pattern>L %m</pattern></layout>", "L hello", 0)]
    [InlineData("<layout><pattern>L %m</pattern></layout><encoder><charset>UTF-8</charset></encoder>", "L hello", 0)]
    [InlineData("<encoder><pattern>E %m</pattern></encoder><layout><pattern>L %m</pattern></layout>", "L hello", 1)]
    [InlineData("<layout><pattern>L %m</pattern></layout><encoder><pattern>E %m</pattern></encoder>", "E hello", 1)]
    [InlineData("<layout><param name='Pattern' value='${x:-P} %m'/></layout>", "P hello", 0)]
    [InlineData("<layout><pattern>%m</pattern><fileHeader>a,b</fileHeader></layout>", "a,b\nhello", 0)]
    [InlineData("<encoder><pattern>%c{1.} %m</pattern></encoder>", "Shelter.Dogs hello", 1)]
    [InlineData("<encoder><pattern>%m</pattern><charset>ISO8859_15</charset></encoder>", "hello", 0)]
    [InlineData("<encoder><pattern>%m</pattern><charset>EUC_KR</charset></encoder>", "hello", 0)]
    [InlineData("<encoder class='ch.qos.logback.core.encoder.EchoEncoder'/>", "[INFO] hello\n", 0)]
    public void An_appender_writes_what_logback_would(string settings, string expected, int warnings)
    {
        using (var engine = Load($"<appender name='out' class='File'><file>${{dir}}/out</file>{settings}</appender>{Root}"))
        {
            engine.CreateLogger("Shelter.Dogs").Info("hello");
            Assert.Equal(warnings, engine.Status.Recent.Count);
        }

        Assert.Equal(expected, Folder.Read("out"));
    }

    [Theory]
    [InlineData("<springProfile name=''><logger name='a' level='OFF'/></springProfile>", "names no profile")]
    [InlineData("<logger name='a'><appender-ref ref='${none:-}'/></logger>", "names no appender")]
    [InlineData("<statusListener class='ch.qos.logback.core.status.OnFileStatusListener' filename='s'/>", "standard error")]
    [InlineData("<propertiesConfigurator file='none.properties'/>", "does not exist")]
    public void What_logback_passes_over_is_a_warning(string elements, string expected) =>
        Assert.Matches($"warning: .*{expected}", OnlyMessage(elements));

    [Theory]
    [InlineData(@"%p\\(%c\\)", "INFO(a)")]
    [InlineData(@"%p\(%c\)", "INFO(a)")]
    [InlineData(@"%replace(%m){'\\w','#'}\t|", "#####\t|")]
    [InlineData(@"%replace(%m){'\w','\\'}", @"\\\\\")]
    [InlineData(@"%replace(a\nb){'\n','\\n'}", @"a\nb")]
    [InlineData(@"%replace(a\\nb){'\\n','\\\\n'}", @"a\nb")]
    public void Backslashes_in_a_property_may_be_single_or_doubled(string value, string expected) =>
        Assert.Equal(expected, Print($"<property name='p' value=\"{value}\"/>", "${p}"));

    [Fact]
    public void A_space_between_CDATA_sections_is_kept() => Assert.Equal("< hello", Print("", "<![CDATA[<]]> <![CDATA[%m]]>"));

    [Fact]
    public void A_later_logger_named_root_sets_the_roots_level()
    {
        using var engine = Load(Out(level: "DEBUG") + "<logger name='root' level='WARN'/>");

        Assert.False(engine.CreateLogger("a").IsEnabled(LogLevel.Information));
    }

    [Fact]
    public void The_property_word_prefers_the_context_and_a_variable_the_file() => Assert.Equal(
        "context file",
        Print("<property scope='context' name='x' value='context'/><property name='x' value='file'/>", "%property{x} ${x}"));

    [Fact]
    public void The_hosts_levels_may_be_numbers_or_empty_as_in_a_host()
    {
        var settings = new ConfigurationBuilder().AddInMemoryCollection(
            [new("Logging:LogLevel:a", "4"), new("Logging:LogLevel:b", "")]).Build();
        Options = new() { Configuration = settings, Properties = { ["dir"] = Folder.Root } };

        using var engine = Load(Out());

        Assert.False(engine.CreateLogger("a").IsEnabled(LogLevel.Warning));
        Assert.True(engine.CreateLogger("b").IsEnabled(LogLevel.Debug));
    }

    [Fact]
    public void Empty_attributes_count_as_not_given() => Assert.Empty(Check(
        $"<configuration debug='' scan='${{s:-}}' scanPeriod=''><logger name='a' additivity=''/>{Out()}</configuration>"));

    [Theory]
    [InlineData("<include url='file:part.xml'/>")]
    [InlineData("<include url='file:${dir}/part.xml'/>")]
    [InlineData("<include url='classpath:part.xml'/>")]
    [InlineData("<include resource='classpath:part.xml'/><property resource='none.properties' optional='true'/>")]
    public void A_local_include_is_found_however_it_is_named(string include)
    {
        Folder.Write("part.xml", "<included><property name='x' value='found'/></included>");

        Assert.Equal("found", Print(include, "${x}"));
    }

    [Fact]
    public void Levels_come_from_a_file_of_properties()
    {
        Folder.Write("levels.properties", "loud=DEBUG\nlogback.root.level=ERROR\nlogback.logger.Shelter.Dogs=${loud}");

        using var engine = Load(Out() + "<propertiesConfigurator file='${dir}/levels.properties'/>");

        Assert.True(engine.CreateLogger("Shelter.Dogs.Kennel").IsEnabled(LogLevel.Debug));
        Assert.False(engine.CreateLogger("Shelter").IsEnabled(LogLevel.Warning));
    }

    [Theory]
    [InlineData("ch.qos.logback.classic.pattern.MethodOfCallerConverter", "%w", "Print")]
    [InlineData("ch.qos.logback.core.pattern.color.BoldRedCompositeConverter", "%w(%m)", "\e[1;31mhello\e[0;39m")]
    [InlineData("LevelConverter", "%w", "INFO")]
    public void A_conversion_rule_names_one_of_logbacks_converters(string className, string pattern, string expected) =>
        Assert.Equal(expected, Print(
            "<import class='ch.qos.logback.classic.pattern.LevelConverter'/>"
            + $"<conversionRule conversionWord='w' converterClass='{className}'/>",
            pattern));

    [Fact]
    public void The_shortened_converter_reads_its_own_options()
    {
        using (var engine = Load("""
            <conversionRule conversionWord="cut" converterClass="net.logstash.logback.stacktrace.ShortenedThrowableConverter"/>
            """ + Out(@"%cut{5,0,full,rootFirst,Render\.Thr.*}%cut{1,full,10}")))
        {
            engine.CreateLogger("a").Error(Layouts.Render.Thrown(new IOException("outer", new FormatException("inner"))), "x");
        }

        var lines = Folder.Lines("out");
        Assert.Equal(["FormatException: inner", "Wrapped by: IOException: outer"], lines[..2]);
        Assert.Equal("System.IO....", lines[^1]);
        Assert.DoesNotContain(lines, line => line.Contains("Thrown"));
    }

    [Theory]
    [InlineData("FixedWindow", "<maxIndex>2</maxIndex>", "SizeBasedTriggeringPolicy")]
    [InlineData("TimeBased", "", "SizeAndTimeBasedFNATP")]
    [InlineData("TimeBased", $"<triggeringPolicy class='{Rolling}SizeBasedTriggeringPolicy' maxFileSize='1'/>", "")]
    [InlineData(
        "SizeAndTimeBased", "<maxFileSize>1</maxFileSize><timeBasedFileNamingAndTriggeringPolicy maxFileSize='1GB'/>", "")]
    public void A_muddled_policy_rolls_by_size_as_was_meant_and_warns(string policy, string inside, string trigger)
    {
        using (var engine = Load($$"""
            <appender name="out" class="RollingFile" file="${dir}/out" pattern="%m%n">
              <rollingPolicy class="{{Rolling}}{{policy}}RollingPolicy" fileNamePattern="${dir}/old/%d.%i">
                {{inside}}
              </rollingPolicy>
              {{(trigger is "" ? "" : $"<triggeringPolicy class='{Rolling}{trigger}' maxFileSize='1'/>")}}
            </appender>{{Root}}
            """))
        {
            Array.ForEach([1, 2, 3, 4], i => engine.CreateLogger("a").Info($"{i}"));
            Assert.Equal(StatusLevel.Warning, Assert.Single(engine.Status.Recent).Level);
        }

        Assert.Equal(3, Directory.GetFiles(Folder["old"]).Length);
    }

    [Theory]
    [InlineData("a.log", "%d{yyyy-mm-dd}", "again after an hour")]
    [InlineData("a.log", "%d{yyyy-MM-dd_hh}", "again after 12 hours")]
    [InlineData("a.log", "%d{EEE}", "again after a week")]
    [InlineData("a.%d{yyyy}.log", "%d", "has a %d")]
    public void A_name_that_cannot_be_meant_is_warned_of(string file, string pattern, string expected) =>
        Assert.Contains(expected, OnlyMessage($"""
            <appender name="r" class="RollingFile" file="{file}" fileNamePattern="old/{pattern}"/>
            <root><appender-ref ref="r"/></root>
            """));

    [Fact]
    public void Logstashs_queue_writes_through()
    {
        using (var engine = Load(FileAppender("out") + """
            <appender name="q" class="net.logstash.logback.appender.LoggingEventAsyncDisruptorAppender">
              <ringBufferSize>2</ringBufferSize><appendTimeout>-1</appendTimeout><appender-ref ref="out"/>
            </appender>
            <root><appender-ref ref="q"/></root>
            """))
        {
            Enumerable.Range(0, 500).ToList().ForEach(i => engine.CreateLogger("a").Info($"{i}"));
        }

        Assert.Equal(500, Folder.Lines("out").Length);
    }

    [Theory]
    [InlineData("ch.qos.logback.classic.net.SMTPAppender", "dotnet add package Springwood.Mail")]
    [InlineData("ch.qos.logback.core.read.ListAppender", "warning: .*LogCapture")]
    [InlineData("ch.qos.logback.core.MailAppender", "A Java class cannot run here.*Springwood.Serilog")]
    public void A_class_with_no_counterpart_gets_fitting_advice(string className, string expected) =>
        Assert.Matches(expected, OnlyMessage($"<appender name='x' class='{className}'/><root><appender-ref ref='x'/></root>"));

    [Fact]
    public void A_condition_on_a_sifted_value_is_warned_of() => Assert.Contains("does not see the sifted value", OnlyMessage("""
        <appender name="s" class="Sifting" key="user"><sift>
          <appender class="File" file="${user}">
            <if condition='p("user").equals("a")'><then><append>false</append></then></if>
          </appender>
        </sift></appender>
        <root><appender-ref ref="s"/></root>
        """));
}
