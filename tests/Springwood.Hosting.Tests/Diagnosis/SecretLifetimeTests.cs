using Microsoft.Extensions.Compliance.Redaction;
using Microsoft.Extensions.Configuration;
using static Springwood.Hosting.Tests.RedactionTests;

namespace Springwood.Hosting.Tests;

public sealed class SecretLifetimeTests : DiagnosisFixture
{
    private const string Hidden = "s3cr3t";

    [Personal]
    private static MdcKey<string> Mail { get; } = new("customerMail");

    [Fact]
    public void Objects_from_before_the_host_lose_only_what_its_rules_name()
    {
        var options = new Options("ann", Hidden);
        Log.Info($"{options} {options:json} {new Dictionary<string, string> { ["user"] = "ann", ["vaultCode"] = Hidden }}");
        Log.LogInformation("{Options} for {Days}", options, 3);

        using var host = Start("%m", "Redact=vaultCode");

        Assert.Equal(
            [
                """Options { User = ann, VaultCode = *** } {"User":"ann","VaultCode":"***"} {user=ann, vaultCode=***}""",
                "Options { User = ann, VaultCode = *** } for 3",
            ],
            Lines[^2..]);
    }

    [Fact]
    public void An_object_that_changes_before_the_host_is_built_shows_neither_its_old_secret_nor_its_new_state()
    {
        var (settings, safe) = (new Dictionary<string, string> { ["safeCode"] = Hidden }, new Safe { SafeCode = Hidden });
        var plain = new Dictionary<string, string> { ["keeper"] = "Rex" };
        Log.Info($"{settings} {safe} {plain}");
        settings.Clear();
        safe.SafeCode = null;
        plain["keeper"] = "Bo";

        using var host = Start("%m", "Redact=safeCode");

        Assert.Equal("*** *** {keeper=Rex}", Lines[^1]);
    }

    [Fact]
    public void A_rule_that_a_reload_adds_covers_the_context_that_is_set_already()
    {
        using var host = Start("%m%context");
        using var unit = Mdc.Begin();
        Mdc.Enrich("vaultCode", Hidden);
        using var scope = Mdc.Push("options", new Options("ann", Hidden));
        Log.Info("Before");

        var configuration = (IConfigurationRoot)host.Services.GetRequiredService<IConfiguration>();
        configuration["Springwood:Logging:Redact"] = "vaultCode";
        host.Services.GetRequiredService<LogEngine>().Reload();
        Log.Info("After");

        Assert.Equal("After {vaultCode=***, options=Options { User = ann, VaultCode = *** }}", Lines[^1]);
        Assert.Equal((Hidden, "***"), (Mdc.Get("vaultCode"), Mdc.Current.Get("vaultCode")));
    }

    [Theory]
    [InlineData("SecretsWithoutHost", "early Login { User = ann, Password = *** } {apiKey=***}")]
    [InlineData("SecretsOfUnbuiltHost", "early {iban=***}")]
    [InlineData("SecretsAfterHost", "late *** {iban=***}")]
    public void What_goes_to_standard_error_for_want_of_a_host_is_masked(string scenario, string line)
    {
        using var probe = ChildProcess.Probe(Folder.Root, "Hazards." + scenario, Hidden);
        probe.WaitForExit();

        Assert.Contains(line, probe.Error);
        Assert.DoesNotContain(Hidden, probe.Error + probe.Output);
    }

    [Fact]
    public void A_fatal_event_after_the_host_is_disposed_is_masked()
    {
        WriteConfig();
        using var probe = ChildProcess.Probe(Folder.Root, "Hazards.SecretsAfterHost", Hidden);
        probe.WaitForExit();

        Assert.Contains("unhandled exception {iban=***}", Folder.Read("out.log"));
    }

    [Fact]
    public void Each_host_uses_its_own_redactor_also_after_another_has_gone()
    {
        using var logs = new HostLogs();
        using var first = HostWith<LengthRedactor>(logs);
        using var scope = Mdc.Push(Mail, "bo@example.com");
        var owner = new Owner("ann@example.com");
        using (var second = HostWith<InitialRedactor>(logs))
        {
            LoggerOf(first).Info($"{owner} {owner.Email}");
            LoggerOf(second).Info($"{owner} {owner.Email}");
        }

        LoggerOf(first).LogInformation("{Owner}", owner);

        Assert.Equal(
            ["Owner { Email = #15 } #15 #14", "Owner { Email = a } a b", "Owner { Email = #15 } #14"], logs.Lines);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_redactor_that_throws_or_logs_masks_the_context_and_harms_nothing(bool throws)
    {
        using var logs = new HostLogs();
        using var host = throws ? HostWith<BrokenRedactor>(logs) : HostWith<ChattyRedactor>(logs);
        using var unit = Mdc.Begin();
        using var scope = Mdc.Push(Mail, "bo@example.com");

        var failure = Record.Exception(void () => throw new IOException());
        LoggerOf(host).Error(failure, "Failed");

        Assert.Equal(throws ? "Failed ***" : "Failed b", logs.Lines[^1]);
        Assert.True(!throws || StatusChannel.Process.Recent.Any(status => status.Text.Contains("redactor of PersonalAttribute")));
    }

    [Fact]
    public void A_host_whose_build_fails_leaves_the_static_loggers_and_the_rules_as_they_were()
    {
        using var host = Start("%m");
        using var other = new TempFolder();
        var builder = Host.CreateApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = other.Root });
        builder.Configuration["Springwood:Logging:Redact"] = "dog";
        builder.AddSpringwood().Services.AddSingleton<IHostLifetime>(services =>
        {
            services.GetRequiredService<ILoggerFactory>();
            throw new InvalidOperationException("No lifetime");
        });

        Assert.Throws<InvalidOperationException>(builder.Build);
        Log.Info($"Fed {"Rex":@dog}");

        Assert.Equal("Fed Rex", Lines[^1]);
    }

    [Fact]
    public void A_span_that_the_heap_has_no_room_to_copy_is_cut()
    {
        using var probe = new ChildProcess(
            Folder.Root,
            [.. ChildProcess.CommandOf("tests/Springwood.Probe"), "Hazards.HugeSpan"],
            new() { ["DOTNET_GCHeapHardLimit"] = "0x10000000" });
        probe.Succeed();

        Assert.EndsWith("xxx[cut from 80000000 characters] of 7\n", Folder.Read("out.log"));
    }

    private static ILogger LoggerOf(IHost host) => host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("Own");

    private IHost HostWith<T>(HostLogs logs)
        where T : Redactor
    {
        var builder = NewBuilder("Springwood:Logging:Enabled=false").AddSpringwood();
        builder.Logging.ClearProviders().AddProvider(logs);
        builder.Services.AddRedaction(redaction => redaction.SetRedactor<T>(PersonalAttribute.Kind));
        return builder.Build();
    }

    private sealed record Options(string User, string VaultCode);

    private sealed class Safe
    {
        public string SafeCode { get; set; }

        public override string ToString() => $"<{SafeCode}>";
    }

    private class InitialRedactor : Redactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input) => 1;

        public override int Redact(ReadOnlySpan<char> source, Span<char> destination)
        {
            destination[0] = source[0];
            return 1;
        }
    }

    private sealed class BrokenRedactor : InitialRedactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input) => throw new FormatException("Bad key");
    }

    private sealed class ChattyRedactor : InitialRedactor
    {
        public override int GetRedactedLength(ReadOnlySpan<char> input)
        {
            Log.Info($"Redacting in {Mdc.Current}");
            return 1;
        }
    }

    /// <summary>A provider that keeps each message of the logger "Own", followed by the customer's mail in its context.</summary>
    private sealed class HostLogs : ILoggerProvider, ILogger
    {
        public List<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) =>
            categoryName == "Own" ? this : Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel level, EventId id, TState state, Exception error, Func<TState, Exception, string> format) =>
            Lines.Add($"{state} {((IEnumerable<KeyValuePair<string, object>>)state).ToDictionary()[Mail.Name]}");

        public void Dispose()
        {
        }
    }
}
