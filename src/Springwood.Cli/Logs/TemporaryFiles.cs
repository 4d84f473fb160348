using Microsoft.Win32.SafeHandles;

namespace Springwood.Cli.Logs;

/// <summary>Makes files that only this user can read, and that are gone however the process ends.</summary>
internal static class TemporaryFiles
{
    public static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return handle;
    }

    /// <summary>A copy of all that a pipe has, which can be read many times.</summary>
    public static OpenFile CopyOf(string name, Stream pipe)
    {
        var handle = Create();
        var buffer = new byte[LineReader.BlockBytes];
        for (long offset = 0; pipe.Read(buffer) is > 0 and int count; offset += count)
        {
            RandomAccess.Write(handle, buffer.AsSpan(0, count), offset);
        }

        return new OpenFile(name, handle);
    }
}
