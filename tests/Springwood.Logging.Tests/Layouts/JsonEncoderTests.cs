using System.Diagnostics;
using System.Text.Json;
using CsCheck;

namespace Springwood.Logging.Tests.Layouts;

public class JsonEncoderTests
{
    private const string Composite = "LoggingEventCompositeJsonEncoder";

    [Fact]
    public void Logstash_fields_come_in_its_order_and_keep_their_types()
    {
        const string Settings = """<customFields>{"app": {"n": [1, "a"]}}</customFields>""";
        var (dog, grams) = ("Hu\"go\n", 12.5);
        using var scope = Mdc.Push("dogId", 123);
        Assert.Equal(
            """{"@timestamp":"2024-03-05T07:08:09.012Z","@version":"1","message":"Fed Hu\"go\n 12.5 g","logger_name":"Shelter"""
            + """.Kennel","thread_name":"main","level":"INFO","level_value":20000,"dogId":123,"dog":"Hu\"go\n","grams":12.5"""
            + ""","app":{"n":[1,"a"]}}""" + "\n",
            Line("Logstash", Settings, log => log.Info($"Fed {dog} {grams} g")));
    }

    [Fact]
    public void Each_part_of_a_message_is_escaped_whichever_alone_needs_it()
    {
        Assert.Equal("say \"1\"", Message(log => log.Info($"say \"{1:@n}\"")));
        Assert.Equal("1\t\\", Message(log => log.Info($"{1:@n}\t\\")));
        int count = 1;
        Assert.Equal("1\"", Message(log => log.Info($"{count:0'\"'}")));
        char quote = '"';
        Assert.Equal("\"1 a", Message(log => log.LogInformation("\"{Count} {Name}", 1, "a")));
        Assert.Equal("1 a\\", Message(log => log.LogInformation("{Count} {Name}\\", 1, "a")));
        Assert.Equal("1 \"\n", Message(log => log.LogInformation("{Count} {Name}", 1, "\"\n")));
        Assert.Equal("a \"", Message(log => log.Info($"a {quote}")));

        static string Message(Action<ILogger> call) => Text(Parse(Line("Logstash", "", call)), "message");
    }

    [Fact]
    public void A_field_is_whole_at_any_length_of_its_name_and_any_place_in_the_buffer()
    {
        for (int length = 1; length < 600; length++)
        {
            string name = new('n', 1 + (length % 40));
            string text = new('x', length);
            var line = Parse(Line("Logstash", $"<fieldNames><thread>{name}</thread></fieldNames>", log => log.Info($"{text}!")));
            Assert.Equal((text + "!", "main", text), (Text(line, "message"), Text(line, name), Text(line, "text")));
        }
    }

    [Fact]
    public void Clashing_names_lose_no_value()
    {
        using var scope = Mdc.Push(("level", "top"), ("id", 1), ("same", "7"));
        Assert.EndsWith(
            ""","mdc_level":"top","id":1,"same":"7","arg_level":2,"arg_id_2":3,"arg_id":4,"n":5,"n_2":6}""" + "\n",
            Line("Logstash", "", log => log.Info($"{2:@level} {3:@id} {4:@arg_id} {7:@same} {5:@n} {6:@n} {5:@n}")));
    }

    [Fact]
    public void Whatever_the_names_no_key_repeats_and_every_value_is_there()
    {
        string[] names = ["a", "a_2", "arg_a", "arg_a_2", "level", "mdc_level", "arg_level", "traceId", "x", "mdc_x", "\"\n"];
        var list = Gen.Int[0, names.Length - 1].Select(i => names[i]).Array[0, 7];
        var encoder = Encoders.Create("Logstash", "<mdcKeyFieldName>x=a</mdcKeyFieldName>");
        using var activity = new Activity("feed").Start();
        Gen.Select(list, list).Sample(
            (keys, holes) =>
            {
                var state = holes.Select((name, i) => KeyValuePair.Create(name, (object)(100 + i))).ToList();
                var logEvent = Render.Call(log => log.Log(LogLevel.Information, 0, state, null, (_, _) => "m"));
                logEvent.Activity = activity;
                logEvent.Context = keys.Distinct().Aggregate(LogContext.Empty, (all, key) => all.With(key, all.Count));
                var values = Parse(Render.With(encoder, logEvent)).EnumerateObject().Select(p => $"{p.Value}").ToList();
                Assert.All(logEvent.Context.Concat(state), pair => Assert.Contains(pair.Value.ToString(), values));
            },
            seed: "0000000000a1", iter: 2000, threads: 1);
    }

    [Fact]
    public void Ids_come_from_the_activity_unless_the_context_has_them()
    {
        using var activity = new Activity("feed").Start();
        using var scope = Mdc.Push("spanId", "mine");
        var line = Parse(Line("Logstash", "", log => log.Info("hi")));
        Assert.Equal((activity.TraceId.ToString(), "mine"), (Text(line, "traceId"), Text(line, "spanId")));
    }

    [Fact]
    public void Logstash_settings_rename_drop_and_nest_fields()
    {
        const string Settings = """
            <fieldNames><timestamp>t</timestamp><version>[ignore]</version><levelValue>[ignore]</levelValue><mdc>mdc</mdc>
              <thread>[ignore]</thread><callerLine>[ignore]</callerLine><callerMethod>[ignore]</callerMethod></fieldNames>
            <timeZone>GMT+1</timeZone><timestampPattern>HH"mm</timestampPattern><lineSeparator>WINDOWS</lineSeparator>
            <shortenedLoggerNameLength>0</shortenedLoggerNameLength><includeCallerData>true</includeCallerData>
            <excludeMdcKeyName>a</excludeMdcKeyName><mdcKeyFieldName>b=c</mdcKeyFieldName>
            <includeStructuredArguments>false</includeStructuredArguments>
            <provider class="net.logstash.logback.composite.loggingevent.RawMessageJsonProvider"/>
            """;
        using var scope = Mdc.Push(("a", 1), ("b", true));
        Assert.Equal(
            """{"t":"08\"08","message":"1","logger_name":"Kennel","level":"INFO","caller_class_name":"Shelter.Kennel","caller_"""
            + """file_name":"JsonEncoderTests.cs","mdc":{"c":true},"raw_message":"{n}"}""" + "\r\n",
            Line("Logstash", Settings, log => log.Info($"{1:@n}")));
    }

    [Fact]
    public void The_throwable_converter_shortens_the_stack_trace()
    {
        const string Settings = """
            <throwableConverter class="net.logstash.logback.stacktrace.ShortenedThrowableConverter">
              <rootCauseFirst>true</rootCauseFirst><exclude>Render\.Thrown$</exclude><maxLength>40</maxLength>
            </throwableConverter>
            """;
        var exception = new Exception("outer", Render.Thrown(new FormatException("a\nb")));
        var line = Parse(Line("Logstash", Settings, log => log.Error(exception, "no")));
        Assert.Equal("System.FormatException: a\nb\nWrapped by: ", Text(line, "stack_trace"));
    }

    [Theory]
    [InlineData("#asLong{%m}", "12", "12")]
    [InlineData("#asLong{%m}", "12x", "null")]
    [InlineData("#asDouble{%m}", "1.50", "1.5")]
    [InlineData("#asDouble{%m}", "NaN", "null")]
    [InlineData("#asBoolean{%m}", "Yes", "true")]
    [InlineData("#asJson{%m}", "{\"a\":\n1}", "{\"a\": 1}")]
    [InlineData("#asJson{%m}", "{} {}", "null")]
    [InlineData("#tryJson{%m}", "[1,]", "\"[1,]\"")]
    [InlineData("%p %m", "a\n", "\"INFO a\\n\"")]
    public void The_pattern_provider_types_its_values(string pattern, string message, string expected)
    {
        var encoder = Encoders.Create(
            Composite, $$"""<providers><pattern><pattern>{"v":"{{pattern}}"}</pattern></pattern></providers>""");
        Assert.Equal($"{{\"v\":{expected}}}\n", Render.With(encoder, Render.Event(message)));
    }

    [Fact]
    public void Providers_write_in_their_order_and_empty_fields_can_be_omitted()
    {
        const string Settings = """
            <providers>
              <timestamp><pattern>[UNIX_TIMESTAMP_AS_NUMBER]</pattern></timestamp><arguments/><mdc/><tags/>
              <nestedField><fieldName>log</fieldName><providers><logLevel/><stackTrace/></providers></nestedField>
              <pattern><omitEmptyFields>true</omitEmptyFields><pattern>{"a":{"b":"%X{b}"},"n":"%p"}</pattern></pattern>
            </providers>
            """;
        Assert.Equal(
            """{"@timestamp":1709622489012,"arg_n":1,"log":{"level":"INFO"},"n":"INFO"}""" + "\n",
            Line(Composite, Settings, log => log.Info($"{1:@n}")));
    }

    [Fact]
    public void Logbacks_encoder_nests_the_exception_and_its_frames()
    {
        var exception = new Exception("outer", Render.Thrown(new FormatException("inner")));
        var line = Parse(Line("JsonEncoder", "<withContext>false</withContext>", log => log.Error(exception, $"{1:@n}")));
        var frame = line.GetProperty("throwable").GetProperty("cause").GetProperty("stepArray")[0];
        Assert.Equal(("Thrown", "Render.cs"), (Text(frame, "methodName"), Text(frame, "fileName")));
        Assert.Equal(("{n}", "[1]"), (Text(line, "message"), line.GetProperty("arguments").GetRawText()));
        Assert.False(line.TryGetProperty("context", out _));
    }

    [Fact]
    public void Elastics_encoder_writes_dotted_names_and_Springs_writes_objects()
    {
        var logEvent = Render.Event(exception: new FormatException("bad"), context: LogContext.Empty.With("traceId", "t1"));
        const string Settings = "<serviceName>shelter</serviceName><stackTraceAsArray>true</stackTraceAsArray>";
        var flat = Parse(Render.With(Encoders.Create("Ecs", Settings), logEvent));
        var nested = Parse(Render.With(Encoders.Create("StructuredLog", "<format>ecs</format>"), logEvent));
        Assert.Equal(("INFO", "shelter", "t1"), (Text(flat, "log.level"), Text(flat, "service.name"), Text(flat, "trace.id")));
        Assert.Equal("[\"System.FormatException: bad\"]", flat.GetProperty("error.stack_trace").GetRawText());
        Assert.Equal(("INFO", "bad"), (Text(nested.GetProperty("log"), "level"), Text(nested.GetProperty("error"), "message")));
    }

    [Theory]
    [InlineData("Logstash", "<customFields>{a:1}</customFields>", "must be a JSON object")]
    [InlineData("Logstash", "<timeZone>Asia/Tokio</timeZone>", "Asia/Tokyo")]
    [InlineData("Logstash", "<includeMcd>true</includeMcd>", "includeMdc")]
    [InlineData("Logstash", "<throwableConverter class='com.acme.Traces'/>", "com.acme.Traces")]
    [InlineData(Composite, "<providers><mesage/></providers>", "\"message\"")]
    [InlineData(Composite, "<providers><pattern><pattern>{\"a\":\"%levle\"}</pattern></pattern></providers>", "%level")]
    [InlineData(Composite, "", "needs \"providers\"")]
    [InlineData("StructuredLog", "<format>xml</format>", "ecs, gelf or logstash")]
    public void A_bad_setting_is_reported_with_its_fix(string name, string settings, string hint) =>
        Assert.Contains(hint, Assert.Single(Encoders.Bind(name, settings).Messages).Text);

    private static string Line(string name, string settings, Action<ILogger> call) =>
        Render.With(Encoders.Create(name, settings), Render.Call(call));

    private static JsonElement Parse(string line) => JsonElement.Parse(line, new() { AllowDuplicateProperties = false });

    private static string Text(JsonElement element, string name) => element.GetProperty(name).GetString();
}
