using System.Runtime.Versioning;

namespace Springwood.Logging.Tests.Appenders;

[UnsupportedOSPlatform("windows")]
public sealed class FileModeTests : AppenderFixture
{
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    [Theory]
    [InlineData("SizeAndTimeBased", "app.%d.%i.log", "app.log", Private)]
    [InlineData("SizeAndTimeBased", "app.%d.%i.gz", "app.log", Private)]
    [InlineData("SizeAndTimeBased", "app.%d.%i.gz", "", Private)]
    [InlineData("FixedWindow", "app.%i.zip", "app.log", Private | UnixFileMode.GroupRead | UnixFileMode.GroupWrite)]
    public void New_files_and_archives_keep_the_mode(string policy, string pattern, string file, UnixFileMode mode)
    {
        using (var engine = Load(Rolling(policy, pattern, "<maxFileSize>1</maxFileSize>", file: file == "" ? null : file)))
        {
            File.SetUnixFileMode(Paths().Single(), mode);
            Log(engine, "one", "two", "three");
        }

        Assert.Equal([mode, mode, mode], Paths().Select(File.GetUnixFileMode));
    }

    [Fact]
    public void The_first_file_of_a_later_run_has_the_mode_of_the_last()
    {
        string config = Rolling("TimeBased", $"app.{Day}.log", file: null);
        RunAt("2024-03-05T10:00Z", config, "one");
        File.SetUnixFileMode(Paths().Single(), Private);

        RunAt("2024-03-06T10:00Z", config, "two");

        Assert.Equal([Private, Private], Paths().Select(File.GetUnixFileMode));
    }

    [Fact]
    public void A_file_that_is_made_again_keeps_the_mode()
    {
        using var engine = Load(Out());
        File.SetUnixFileMode(Folder["out"], Private);
        File.Delete(Folder["out"]);

        Time.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal(Private, File.GetUnixFileMode(Folder["out"]));
    }
}
