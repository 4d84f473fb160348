using System.IO.Compression;

namespace Springwood.Logging.Appenders;

/// <summary>
/// A rolled file that no one else has open. It is deleted only after its archive is whole, on disk and under its name, so a crash
/// at any point leaves the events in one or both.
/// </summary>
internal sealed class CompressionSource(FileStream stream) : IDisposable
{
    private const int ChunkSize = 64 * 1024;

    public bool IsEmpty => stream.Length == 0;

    /// <summary>Null if the file is gone, or if another appender or process still writes to it or is compressing it.</summary>
    public static CompressionSource? TryClaim(string path)
    {
        FileStream stream;
        try
        {
            // On Unix only None takes the exclusive lock; on Windows, Delete lets the holder delete.
            stream = new FileStream(
                path, FileMode.Open, FileAccess.Read, OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }

        if (File.Exists(path))
        {
            return new CompressionSource(stream);
        }

        stream.Dispose();
        return null;
    }

    /// <summary>Compresses into a temporary file beside the archive to be, and returns its path.</summary>
    public string CompressBeside(string archive, string entryName)
    {
        string temporary = archive + ".tmp";
        Directory.CreateDirectory(Path.GetDirectoryName(archive)!);
        try
        {
            if (!OperatingSystem.IsWindows() && FileModes.Of(stream.SafeFileHandle) is { } mode)
            {
                // One that a killed process has left may have another mode.
                File.Delete(temporary);
                FileModes.CreateIfMissing(temporary, mode);
            }

            using var output = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.Read, ChunkSize);
            using (var zip = IsZip(archive) ? new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true) : null)
            using (var packer = zip?.CreateEntry(entryName).Open()
                ?? new GZipStream(output, CompressionLevel.Optimal, leaveOpen: true))
            {
                stream.Position = 0;
                stream.CopyTo(packer, ChunkSize);
            }

            output.Flush(flushToDisk: true);
            return temporary;
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Whether an archive holds nothing but this file, or the start of it.</summary>
    public bool Repeats(string archive)
    {
        try
        {
            using var input = File.OpenRead(archive);
            using var zip = IsZip(archive) ? new ZipArchive(input) : null;
            if (zip is { Entries.Count: not 1 })
            {
                return false;
            }

            using var unpacker = zip?.Entries[0].Open() ?? new GZipStream(input, CompressionMode.Decompress);
            var (theirs, ours) = (new byte[ChunkSize], new byte[ChunkSize]);
            stream.Position = 0;
            for (int count; (count = unpacker.Read(theirs)) > 0;)
            {
                int read = stream.ReadAtLeast(ours.AsSpan(0, count), count, throwOnEndOfStream: false);
                if (!theirs.AsSpan(0, count).SequenceEqual(ours.AsSpan(0, read)))
                {
                    return false;
                }
            }

            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    public void Delete() => File.Delete(stream.Name);

    public void Dispose() => stream.Dispose();

    private static bool IsZip(string archive) => archive.EndsWith(".zip", StringComparison.Ordinal);
}
