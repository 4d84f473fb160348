using System.Globalization;
using System.Text.RegularExpressions;

namespace Springwood.History;

/// <summary>Something that a unit of work has waited for. Its event has the time of its end.</summary>
internal sealed partial record Wait(string Kind, string What, double Milliseconds, bool HasFailed)
{
    /// <summary>
    /// It is read from the message, which is all that every form of log keeps. A logger's name may be shortened.
    /// </summary>
    public static Wait? Of(LogEntry entry)
    {
        if (entry.Logger?.EndsWith("Waits", StringComparison.Ordinal) != true
            || Message().Match(entry.Message) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        double milliseconds = double.Parse(parts["ms"].ValueSpan, CultureInfo.InvariantCulture);
        return new(parts["kind"].Value, parts["what"].Value, milliseconds, parts["failed"].Success);
    }

    [GeneratedRegex(
        @"\AWaited (?<ms>[0-9]{1,10}(\.[0-9]{1,9})?) ms for (?<kind>\w+)(?<failed>, which failed)?: (?<what>.*)",
        RegexOptions.Singleline)]
    private static partial Regex Message();
}
