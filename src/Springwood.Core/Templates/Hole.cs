namespace Springwood.Events;

/// <summary>One <c>{…}</c> of an interpolated message.</summary>
internal sealed record Hole(string Name, int Alignment, string? Format, bool CapturesMembers)
{
    private static readonly string[] Keywords = ["null", "true", "false", "default", "this"];

    /// <summary>The source text of its value.</summary>
    public string Expression { get; init; } = "";

    /// <summary>The expression as a member path, if it is one.</summary>
    public string? Path => MemberPath(Expression);

    /// <summary>
    /// Reads the format of a hole: <c>@name</c>, <c>json</c> or a format of .NET's, or the first and one of the others.
    /// </summary>
    public static Hole Parse(int index, string expression, int alignment, string? format)
    {
        string? name = null;
        if (format is ['@', _, ..])
        {
            string[] parts = format[1..].Split(':', 2);
            name = parts[0].Trim();
            format = parts.Length > 1 ? parts[1] : null;
        }

        bool json = format == "json";
        name = string.IsNullOrEmpty(name) ? MemberPath(expression) ?? $"arg{index}" : name;
        return new Hole(name, alignment, json || format == "" ? null : format, json) { Expression = expression };
    }

    /// <summary>The hole as Microsoft's templates write it. The <c>@</c> tells Serilog and NLog to capture members.</summary>
    public string ToTemplate(bool marksCapture) =>
        "{" + (CapturesMembers && marksCapture ? "@" : "") + Name
        + (Alignment == 0 ? "" : FormattableString.Invariant($",{Alignment}")) + (Format is null ? "" : ":" + Format) + "}";

    private static string? MemberPath(string expression)
    {
        string[] parts = [.. expression.Split('.').Select(part => part.Trim().TrimEnd('?', '!').TrimStart('@'))];
        if (!parts.All(IsIdentifier) || Keywords.Contains(expression))
        {
            return null;
        }

        return string.Join('.', parts is ["this", _, ..] ? parts[1..] : parts);
    }

    private static bool IsIdentifier(string text) =>
        text.Length > 0 && !char.IsDigit(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c == '_');
}
