using System.Buffers;
using System.Text;

namespace Springwood.History;

/// <summary>Takes off the prefixes of <c>kubectl logs</c>, Compose, the CRI's files and <c>journalctl</c>.</summary>
internal static class TextWrappers
{
    private const int LongestName = 253;
    private const int ShortestTime = 19;
    private const int ShortestSuffix = 5;

    // Kubernetes makes its suffixes without vowels, so that they spell nothing.
    private static readonly SearchValues<char> SuffixLetters = SearchValues.Create("bcdfghjklmnpqrstvwxz0123456789");
    private static readonly SearchValues<byte> TimeCharacters = SearchValues.Create("0123456789-:.+TZ"u8);

    public static void Unwrap(ref WrappedLine line)
    {
        if (!TakePod(ref line) && !TakeCompose(ref line) && TakeSyslogTime(ref line))
        {
            return;
        }

        if (!ConsoleEntries.Begins(line.Text.Span) && TakeTime(ref line) && !TakeStream(ref line))
        {
            // After the time of "kubectl logs --timestamps", "Caused by: " must not pass for a host and a program.
            TakeJournal(ref line, line.Text, needsProcess: line.Time!.Contains('.'));
        }
    }

    // [pod/depot-6f7c9-x2k4p/app] text
    private static bool TakePod(ref WrappedLine line)
    {
        var text = line.Text.Span;
        if (!text.StartsWith("[pod/"u8) || text.IndexOf((byte)']') is not (> 0 and int end))
        {
            return false;
        }

        var names = text["[pod/".Length..end];
        int slash = names.IndexOf((byte)'/');
        line.Instance = Encoding.UTF8.GetString(slash < 0 ? names : names[..slash]);
        line.Channel = Encoding.UTF8.GetString(names[(slash + 1)..]);
        line.Service = WorkloadOf(line.Instance);
        line.Text = After(line.Text, end + 1);
        return true;
    }

    // A Deployment's pod has two suffixes, a DaemonSet's one, and a StatefulSet's a number.
    private static string WorkloadOf(string pod)
    {
        var name = pod.AsSpan();
        for (int suffixes = 0; suffixes < 2 && name.LastIndexOf('-') is > 0 and int dash; suffixes++)
        {
            var suffix = name[(dash + 1)..];
            if (suffix.Length < ShortestSuffix || suffix.ContainsAnyExcept(SuffixLetters))
            {
                return suffixes == 0 ? WithoutNumber(pod) : name.ToString();
            }

            name = name[..dash];
        }

        return name.ToString();
    }

    private static string WithoutNumber(string name)
    {
        var rest = name.AsSpan().TrimEnd("0123456789");
        return rest.Length < name.Length && rest is [_, .., '-' or '_'] ? rest[..^1].ToString() : name;
    }

    // depot-1  | text
    private static bool TakeCompose(ref WrappedLine line)
    {
        var text = line.Text.Span;
        int end = NameLength(text);
        int bar = text.Length - text[end..].TrimStart((byte)' ').Length;
        if (end == 0 || bar == end || text[bar..] is not ([(byte)'|'] or [(byte)'|', (byte)' ', ..]))
        {
            return false;
        }

        line.Instance = Encoding.UTF8.GetString(text[..end]);
        line.Service = WithoutNumber(line.Instance);
        line.Text = After(line.Text, bar + 1);
        return true;
    }

    // 2026-12-25T11:52:01.123456789Z text
    private static bool TakeTime(ref WrappedLine line)
    {
        var text = line.Text.Span;
        if (text is not [>= (byte)'0' and <= (byte)'9', _, _, _, (byte)'-', _, _, (byte)'-', _, _, (byte)'T', ..])
        {
            return false;
        }

        int end = text.IndexOf((byte)' ') is >= 0 and int space ? space : text.Length;
        if (end <= ShortestTime || text[..end].ContainsAnyExcept(TimeCharacters))
        {
            return false;
        }

        line.Time = Encoding.UTF8.GetString(text[..end]);
        line.Text = After(line.Text, end);
        return true;
    }

    // stdout F text, where P in place of F is a part of a line.
    private static bool TakeStream(ref WrappedLine line)
    {
        var text = line.Text.Span;
        bool isOutput = text.StartsWith("stdout "u8);
        if (!(isOutput || text.StartsWith("stderr "u8))
            || text["stdout ".Length..] is not [(byte)'F' or (byte)'P', .. [] or [(byte)' ', ..]])
        {
            return false;
        }

        line.Channel = isOutput ? "stdout" : "stderr";
        line.IsPartial = text["stdout ".Length] == 'P';
        line.Text = After(line.Text, "stdout F".Length);
        return true;
    }

    // Dec 25 11:52:01 host depot[8399]: text. With no year, the time is of no use.
    private static bool TakeSyslogTime(ref WrappedLine line)
    {
        const int DayLength = 7;
        var text = line.Text.Span;
        return text is [_, _, _, (byte)' ', _, >= (byte)'0' and <= (byte)'9', (byte)' ', _, _, (byte)':', _, _, (byte)':', ..]
            && text[DayLength..].IndexOf((byte)' ') is > 0 and int end
            && TakeJournal(ref line, After(line.Text, DayLength + end), needsProcess: false);
    }

    // host depot[8399]: text
    private static bool TakeJournal(ref WrappedLine line, Memory<byte> from, bool needsProcess)
    {
        var text = from.Span;
        int hostEnd = NameLength(text);
        if (hostEnd == 0 || text[hostEnd..] is not [(byte)' ', .. var rest] || NameLength(rest) is not (> 0 and int nameEnd))
        {
            return false;
        }

        int close = rest[nameEnd..] is [(byte)'[', ..] ? rest.IndexOf((byte)']') : -1;
        int colon = close < 0 ? nameEnd : close + 1;
        var process = close < 0 ? [] : rest[(nameEnd + 1)..close];
        if (rest[colon..] is not [(byte)':', ..] || process.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            || (needsProcess && process.IsEmpty))
        {
            return false;
        }

        string host = Encoding.UTF8.GetString(text[..hostEnd]);
        line.Service = Encoding.UTF8.GetString(rest[..nameEnd]);
        line.Instance = process.IsEmpty ? host : $"{host}:{Encoding.UTF8.GetString(process)}";
        line.Channel = line.Service;
        line.Text = After(from, hostEnd + 1 + colon + 1);
        return true;
    }

    private static int NameLength(ReadOnlySpan<byte> text)
    {
        int length = 0;
        while (length < Math.Min(text.Length, LongestName)
            && (char.IsAsciiLetterOrDigit((char)text[length]) || "-_.@/"u8.Contains(text[length])))
        {
            length++;
        }

        return length;
    }

    // One space belongs to the prefix, and any more to the text.
    private static Memory<byte> After(Memory<byte> text, int end) =>
        text[(text.Span[end..] is [(byte)' ', ..] ? end + 1 : end)..];
}
