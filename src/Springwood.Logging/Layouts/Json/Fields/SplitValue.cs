using System.Text;
using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>A text as an array of its parts.</summary>
internal sealed class SplitValue(PatternConverter text, Func<string, IEnumerable<string>> split) : PatternConverter
{
    private const string Setting = "messageSplitRegex";

    /// <summary>The message: one string, or with <c>messageSplitRegex</c> an array.</summary>
    public static PatternConverter ReadMessage(PluginSettings settings)
    {
        if (settings.Text(Setting) is not { Length: > 0 } pattern)
        {
            return JsonValues.Message;
        }

        try
        {
            var regex = JavaRegex.Parse(pattern.ToUpperInvariant() switch
            {
                "SYSTEM" => Environment.NewLine,
                "UNIX" => "\n",
                "WINDOWS" => "\r\n",
                _ => pattern,
            });
            return new SplitValue(new MessageConverter(), regex.Split);
        }
        catch (PatternException exception)
        {
            settings.ErrorInText(Setting, exception.Position, exception.Message);
            return JsonValues.Message;
        }
    }

    public override void Format(LogEvent logEvent, LogBuffer output)
    {
        int start = output.Length;
        text.Format(logEvent, output);
        string whole = Encoding.UTF8.GetString(output.Written[start..]);
        output.Truncate(start);
        output.Append((byte)'[');
        foreach (string part in split(whole))
        {
            output.AppendJsonString(part);
            output.Append((byte)',');
        }

        JsonObjectBuilder.Closing.Write(output, (byte)']');
    }
}
