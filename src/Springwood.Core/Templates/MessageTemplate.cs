using System.Text;
using Springwood.Values;

namespace Springwood.Events;

/// <summary>What is the same in every event of one interpolated call. There is one more literal than there are holes.</summary>
internal sealed class MessageTemplate(CallSite site, string[] literals, Hole[] holes)
{
    public CallSite Site { get; } = site;

    public Utf8Literal[] Literals { get; } = [.. literals.Select(literal => new Utf8Literal(Encoding.UTF8.GetBytes(literal)))];

    /// <summary>Whether no literal has a character that JSON escapes.</summary>
    public bool HasPlainLiterals { get; } = Array.TrueForAll(literals, Escaping.IsPlain);

    public Hole[] Holes { get; } = holes;

    /// <summary>The template, as in <c>Dog '{dog.Name}' has been pet</c>.</summary>
    public string Text => field ??= Join(marksCapture: false);

    /// <summary>The template for other logging libraries.</summary>
    public string ForeignText => field ??= Join(marksCapture: true);

    /// <summary>Where a layout keeps what it has worked out from this template.</summary>
    public OwnedCache Cache;

    private string Join(bool marksCapture) => string.Concat(literals.Select((literal, i) =>
        literal.Replace("{", "{{", StringComparison.Ordinal).Replace("}", "}}", StringComparison.Ordinal)
        + (i < Holes.Length ? Holes[i].ToTemplate(marksCapture) : "")));
}
