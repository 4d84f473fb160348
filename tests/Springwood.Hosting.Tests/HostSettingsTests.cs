namespace Springwood.Hosting.Tests;

public sealed class HostSettingsTests : HostFixture
{
    [Fact]
    public void A_variable_comes_from_the_settings_last_and_never_from_the_environment_in_another_case()
    {
        WriteConfig(pattern: "${Shop:Town} ${shop.log-name} ${PID} ${path:-logs} ${Shop:Missing:-none}%n");

        using (var host = NewBuilder("Shop:Town=Oakby", "Shop:LogName=till", "PID=mine").AddSpringwood().Build())
        {
            Loggers.Get("a").Info("x");
        }

        Assert.Equal([$"Oakby till {Environment.ProcessId} logs none"], Folder.Lines("out.log"));
    }

    [Fact]
    public void A_default_level_that_overrides_the_files_root_is_a_warning_with_the_fix()
    {
        WriteConfig();

        using var host = NewBuilder("Logging:LogLevel:Default=Error").AddSpringwood().Build();

        var warning =
            Assert.Single(host.Services.GetRequiredService<LogEngine>().Status.Recent, m => m.Level == StatusLevel.Warning);
        Assert.Contains("remove Logging:LogLevel:Default", warning.Text);
        Assert.EndsWith("logback.xml", warning.Place.Value.Source);
    }
}
