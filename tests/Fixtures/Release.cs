namespace Springwood.Tests;

/// <summary>What a released version wrote, as kept under tests/Released.</summary>
internal static class Release
{
    /// <summary>The folder that a run fills with what this build writes, if that is asked for.</summary>
    public static string RecordingFolder => Environment.GetEnvironmentVariable("RECORD_RELEASE");

    public static TheoryData<string> Versions =>
        [.. Directory.GetDirectories(Repository.PathOf("tests/Released")).Select(Path.GetFileName)];

    public static string PathOf(string version, string relative) => Repository.PathOf($"tests/Released/{version}/{relative}");

    public static void CopyFolder(string from, string to)
    {
        foreach (string file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy, overwrite: true);
        }
    }
}
