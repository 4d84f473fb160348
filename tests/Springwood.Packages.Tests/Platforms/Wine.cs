namespace Springwood.Packages.Tests;

/// <summary>A Windows 10 of one test's own.</summary>
internal sealed class Wine : IDisposable
{
    private readonly TempFolder _prefix = new();

    public Wine()
    {
        Environment = new()
        {
            ["WINEPREFIX"] = _prefix.Root,
            ["WINEDEBUG"] = "-all",
            ["LC_ALL"] = "C.UTF-8",
            ["DISPLAY"] = "",
        };

        // Without these, the first start offers to download Mono and Gecko, and writes menus into the home folder.
        using var boot = new ChildProcess(
            _prefix.Root,
            ["wine", "winecfg", "-v", "win10"],
            new(Environment) { ["WINEDLLOVERRIDES"] = "mscoree=;mshtml=;winemenubuilder.exe=" });
        boot.Succeed(seconds: 300);
    }

    public Dictionary<string, string> Environment { get; }

    public void Dispose()
    {
        foreach (string order in (string[])["--kill", "--wait"])
        {
            using var server = new ChildProcess(_prefix.Root, ["wineserver", order], Environment);
            server.WaitForExit();
        }

        _prefix.Dispose();
    }
}
