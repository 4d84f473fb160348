namespace Springwood.Cli.Open;

/// <summary>
/// Copies standard input, as it comes, to a file that only this user can read, so that it can be searched many times.
/// </summary>
internal sealed class PipedLog : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("springwood-");

    public PipedLog(Terminal terminal)
    {
        Path = System.IO.Path.Combine(_folder.FullName, "standard input");
        var file = new FileStream(Path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, bufferSize: 0);
        new Thread(() => Copy(terminal, file)) { IsBackground = true }.Start();
    }

    public string Path { get; }

    public void Dispose() => _folder.Delete(recursive: true);

    private static void Copy(Terminal terminal, FileStream file)
    {
        using (file)
        {
            try
            {
                terminal.Input.CopyTo(file);
            }
            catch (IOException exception)
            {
                terminal.Complain($"the rest of standard input cannot be kept, and is not searched: {exception.Message}");
            }
        }
    }
}
