using System.Runtime.CompilerServices;
using System.Text;

namespace Springwood.History;

/// <summary>Searches log files.</summary>
internal sealed class FileHistory(Func<IEnumerable<string>> paths, TimeZoneInfo zone) : ILogHistory
{
    public string Name => "the log files";

    public int Threads { get; init; } = 1;

    public async IAsyncEnumerable<LogEntry> SearchAsync(
        LogQuery query, SearchProgress progress, [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        foreach (string path in paths().SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path) : [path]).Where(File.Exists))
        {
            using var reader = new StreamReader(File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
            while (await reader.ReadLineAsync(cancellationToken).ConfigureAwait(false) is { } line)
            {
                if (JsonEntries.Read(Encoding.UTF8.GetBytes(line), zone, out _) is { } entry && query.Matches(entry))
                {
                    yield return entry;
                }
            }
        }
    }
}
