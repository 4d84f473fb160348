using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>One exception of a chain.</summary>
internal sealed record ExceptionCause(string Type)
{
    public string Message { get; set; } = "";

    /// <summary>Its frames, innermost first and each without its "at".</summary>
    public List<string> Frames { get; } = [];
}

/// <summary>Reads a printed exception back, in logback's arrangement or in that of <c>Exception.ToString</c>.</summary>
internal static partial class ExceptionCauses
{
    private const int MostCauses = 200;

    /// <summary>
    /// The exceptions in a text, with the root cause first. Of several roots, as in an aggregate, the first leads.
    /// </summary>
    public static List<ExceptionCause> Read(string text)
    {
        var reader = new Reader();
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            reader.Take(line.Trim().ToString());
        }

        return reader.RootFirst();
    }

    [GeneratedRegex(
        @"\A(?<link>Caused by(?: \((?<item>[0-9]+) of [0-9]+\))?: |Wrapped by: "
        + @"|---> (?:\(Inner Exception #(?<item>[0-9]+)\) )?)")]
    private static partial Regex Link();

    [GeneratedRegex(@"\A(?<type>[\w.+`$\[\],<>]+)(?: \(0x[0-9A-F]+\))?(?:: (?<message>.*))?\z")]
    private static partial Regex Header();

    private sealed class Reader
    {
        // Each branch of an aggregate is a chain of its own, outermost first.
        private readonly List<List<ExceptionCause>> _chains = [[]];

        // Exception.ToString gives all messages, and then the frames from the inside out.
        private readonly Stack<ExceptionCause> _waiting = new();
        private readonly List<string> _messageLines = [];
        private ExceptionCause? _current;
        private bool _isRootFirst;
        private int _count;

        public void Take(string line)
        {
            if (line.Length == 0)
            {
                return;
            }

            var link = Link().Match(line);
            if (_current is null || link.Success)
            {
                Begin(line[link.Length..], link);
            }
            else if (line.StartsWith("at ", StringComparison.Ordinal))
            {
                _current.Frames.Add(line.EndsWith("<---", StringComparison.Ordinal) ? line[3..^4] : line[3..]);
            }
            else if (line.StartsWith("--- End of inner exception", StringComparison.Ordinal))
            {
                MoveTo(_waiting.Count > 0 ? _waiting.Pop() : _current);
            }
            else if (!line.StartsWith("---", StringComparison.Ordinal) && line != "<---")
            {
                _messageLines.Add(line);
            }
        }

        public List<ExceptionCause> RootFirst()
        {
            MoveTo(null);
            if (_isRootFirst)
            {
                return [.. _chains.SelectMany(chain => chain)];
            }

            return [.. _chains.SelectMany(chain => Enumerable.Reverse(chain))];
        }

        private void Begin(string line, Match link)
        {
            var header = Header().Match(line);
            var cause = header.Success
                ? new ExceptionCause(header.Groups["type"].Value) { Message = header.Groups["message"].Value }
                : new ExceptionCause("") { Message = line };
            _isRootFirst |= link.Value == "Wrapped by: ";
            bool isInner = link.Value.StartsWith("--->", StringComparison.Ordinal);
            var item = link.Groups["item"];
            if (item.Success && item.Value != (isInner ? "0" : "1"))
            {
                _chains.Add([]);
            }
            else if (isInner && _current is not null)
            {
                _waiting.Push(_current);
            }

            // The last place is always the innermost one's, so that no depth hides the root.
            if (++_count > MostCauses && _chains[^1].Count > 0)
            {
                _chains[^1].RemoveAt(_chains[^1].Count - 1);
            }

            _chains[^1].Add(cause);
            MoveTo(cause);
        }

        private void MoveTo(ExceptionCause? next)
        {
            if (_current is not null && _messageLines.Count > 0)
            {
                _current.Message = string.Join('\n', _messageLines.Prepend(_current.Message)).TrimStart();
            }

            _messageLines.Clear();
            _current = next;
        }
    }
}
