using System.Runtime.InteropServices;

namespace Springwood.History;

/// <summary>Why a file was not searched to its end. The cause never has a path in it.</summary>
internal sealed record FileProblem(string Path, string Cause)
{
    public const string Missing = "there is no such file.";

    private const int LargestErrorNumber = 200;

    /// <summary>False if only some lines were passed over.</summary>
    public bool IsFailure { get; init; } = true;

    /// <summary>Whether reading a file may throw this.</summary>
    public static bool IsOne(Exception exception) =>
        exception is IOException or UnauthorizedAccessException or InvalidDataException or NotSupportedException
        || (exception is ArgumentException && exception is not ArgumentOutOfRangeException);

    public static FileProblem Of(string path, Exception exception) => new(path, exception switch
    {
        InvalidDataException => "the archive is damaged or cut short. The events before the damage were searched.",
        FileNotFoundException or DirectoryNotFoundException => Missing,
        EndOfStreamException => "it was truncated or replaced during the search. Search again.",
        UnauthorizedAccessException => "this user may not read it.",
        NotSupportedException => "it is a pipe, a device, or an archive of a kind that is not read.",
        ArgumentException => "it is not a valid path.",
        { HResult: > 0 and < LargestErrorNumber } =>
            $"it could not be read: {Marshal.GetPInvokeErrorMessage(exception.HResult)}.",
        _ => "it could not be read, or another program has locked it.",
    });
}
