using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace Springwood.Logging.Appenders;

/// <summary>Carries a log's permissions over to the files that follow it. Some mounts have none, which is no fault.</summary>
internal static class FileModes
{
    [UnsupportedOSPlatform("windows")]
    public static UnixFileMode? Of(SafeFileHandle file)
    {
        try
        {
            return File.GetUnixFileMode(file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static UnixFileMode? OfNewest(IEnumerable<string> paths)
    {
        var newest = paths.Select(path => new FileInfo(path)).Where(file => file.Exists).MaxBy(file => file.LastWriteTimeUtc);
        return OperatingSystem.IsWindows() ? null : newest?.UnixFileMode;
    }

    /// <summary>Makes a file that is never more open than the mode, not even for a moment. Its owner can write to it.</summary>
    [UnsupportedOSPlatform("windows")]
    public static void CreateIfMissing(string path, UnixFileMode mode)
    {
        mode |= UnixFileMode.UserWrite;
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite | FileShare.Delete,
            UnixCreateMode = mode,
        };
        try
        {
            using var file = Path.Exists(path) ? null : new FileStream(path, options);
            if (file is not null)
            {
                // The umask may have taken some of the bits.
                File.SetUnixFileMode(file.SafeFileHandle, mode);
            }
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // Another process was quicker, or the opening that follows will fail and say why.
        }
    }
}
