using System.Runtime.CompilerServices;

namespace Springwood.Events;

/// <summary>
/// The parts of a message so far. The compiler hands them over one by one and always as the same string objects, so a call walks
/// a tree by comparing references and ends at its cached template. The tree branches where two calls share a line.
/// </summary>
internal sealed class TemplateNode
{
    // Only code that fills a handler by hand, with text that varies, could exceed this; its templates are then not cached.
    private const int MaxBranches = 32;

    private readonly TemplateNode? _parent;
    private readonly string? _text;
    private readonly string? _format;
    private readonly int _alignment;
    private readonly int _holes;
    private TemplateNode? _child;
    private TemplateNode? _sibling;

    public TemplateNode(CallSite site) => Site = site;

    private TemplateNode(TemplateNode parent, bool isHole, string text, int alignment, string? format)
    {
        _parent = parent;
        Site = parent.Site;
        _text = text;
        _alignment = alignment;
        _format = format;
        Hole = isHole ? Hole.Parse(parent._holes, text, alignment, format) : null;
        _holes = parent._holes + (isHole ? 1 : 0);
    }

    public CallSite Site { get; }

    /// <summary>The last part, if that is a hole.</summary>
    public Hole? Hole { get; }

    public MessageTemplate Template => field ??= Build();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TemplateNode AfterLiteral(string text) =>
        _child is { Hole: null } child && ReferenceEquals(child._text, text) ? child : Branch(false, text, 0, null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TemplateNode AfterHole(string expression, int alignment, string? format) =>
        _child is { Hole: not null } child && ReferenceEquals(child._text, expression)
        && ReferenceEquals(child._format, format) && child._alignment == alignment
            ? child
            : Branch(true, expression, alignment, format);

    private TemplateNode Branch(bool isHole, string text, int alignment, string? format)
    {
        ref var link = ref _child;
        for (int branches = 0; branches < MaxBranches; branches++)
        {
            if (link is null)
            {
                Interlocked.CompareExchange(ref link, new TemplateNode(this, isHole, text, alignment, format), null);
            }

            var node = link;
            if (node.Hole is not null == isHole && node._text == text && node._format == format && node._alignment == alignment)
            {
                return node;
            }

            link = ref node._sibling;
        }

        return new TemplateNode(this, isHole, text, alignment, format);
    }

    private MessageTemplate Build()
    {
        string[] literals = [.. Enumerable.Repeat("", _holes + 1)];
        var holes = new Hole[_holes];
        for (var node = this; node._parent is not null; node = node._parent)
        {
            if (node.Hole is { } hole)
            {
                holes[node._holes - 1] = hole;
            }
            else
            {
                literals[node._holes] = node._text + literals[node._holes];
            }
        }

        return new MessageTemplate(Site, literals, holes);
    }
}
