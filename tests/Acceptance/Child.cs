using System.Diagnostics;
using System.Text;

namespace Acceptance;

/// <summary>This program in another process. Disposing kills it if it still runs.</summary>
internal sealed class Child : IDisposable
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    private readonly Process _process;

    public Child(params string[] role)
    {
        bool hasHost = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet";
        string[] arguments = hasHost ? [typeof(Child).Assembly.Location, .. role] : role;
        _process = Process.Start(new ProcessStartInfo(Environment.ProcessPath, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Strict,
            StandardErrorEncoding = Strict,
        });
        Error = _process.StandardError.ReadToEndAsync();
    }

    public Task<string> Error { get; }

    public Task<string> ReadLineAsync() => _process.StandardOutput.ReadLineAsync();

    public void CloseInput() => _process.StandardInput.Close();

    public async Task SucceedAsync()
    {
        await _process.WaitForExitAsync();
        Expect.Equal(0, _process.ExitCode, $"the exit code after \"{await Error}\"");
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
