namespace Springwood.Logging.Layouts;

/// <summary>An exception and its inner ones as a bounded tree, read so that nothing they do can throw or loop.</summary>
internal sealed class ExceptionNode
{
    public const int MaxDepth = 32;
    public const int MaxCount = 256;
    private const int MaxSkipped = 100_000;

    private readonly ExceptionNode? _parent;
    private string? _stackTrace;

    private ExceptionNode(Exception exception, ExceptionNode? parent) => (Exception, _parent) = (exception, parent);

    public Exception Exception { get; }

    public List<ExceptionNode> Inner { get; } = [];

    /// <summary>Whether this exception is also one of those that wrap it.</summary>
    public bool IsCircular { get; private set; }

    /// <summary>How many exceptions between this one and the node above it are left out.</summary>
    public int SkippedAbove { get; private set; }

    /// <summary>How many of the inner exceptions are left out.</summary>
    public int OmittedInner { get; private set; }

    public string TypeName => Exception.GetType().ToString();

    // An aggregate's message, like any ToString, recurses through the inner ones, and an overflow cannot be caught.
    public string Message => Exception is AggregateException && !IsWhole
        ? "One or more errors occurred."
        : Guard(static e => e.Message, nameof(Message));

    public string StackTrace => _stackTrace ??= Guard(StackTraces.Of, nameof(StackTrace));

    /// <summary>Whether the tree below has no cycle and nothing left out.</summary>
    public bool IsWhole => !IsCircular && OmittedInner == 0 && Inner.TrueForAll(static n => n.SkippedAbove == 0 && n.IsWhole);

    /// <summary>The last of the chain of first inner exceptions.</summary>
    public ExceptionNode Root => Inner is [{ IsCircular: false } first, ..] ? first.Root : this;

    public static ExceptionNode Read(Exception exception)
    {
        var node = new ExceptionNode(exception, null);
        var room = MaxCount - 1;
        node.ReadInner(depth: 1, ref room);
        return node;
    }

    public string Guard(Func<Exception, string?> read, string member)
    {
        try
        {
            return SizeLimit.Cut(read(Exception) ?? "", SizeLimit.OfEvent);
        }
        catch (Exception e)
        {
            return $"[{member} threw {e.GetType().Name}]";
        }
    }

    private void ReadInner(int depth, ref int room)
    {
        Exception[] inner = Exception is AggregateException aggregate
            ? [.. aggregate.InnerExceptions]
            : Exception.InnerException is { } cause ? [cause] : [];
        for (var i = 0; i < inner.Length; i++)
        {
            if (room == 0 || depth >= MaxDepth)
            {
                OmittedInner = inner.Length - i;
                return;
            }

            // The last level goes to the root cause, which says more than any wrapper between.
            var (exception, skipped) = (inner[i], 0);
            while (depth == MaxDepth - 1 && skipped < MaxSkipped && exception.InnerException is { } next)
            {
                (exception, skipped) = (next, skipped + 1);
            }

            var node = new ExceptionNode(exception, this) { SkippedAbove = skipped, IsCircular = IsOrIsWrappedBy(exception) };
            Inner.Add(node);
            room--;
            if (!node.IsCircular)
            {
                node.ReadInner(depth + 1, ref room);
            }
        }
    }

    private bool IsOrIsWrappedBy(Exception exception) =>
        ReferenceEquals(Exception, exception) || _parent?.IsOrIsWrappedBy(exception) == true;
}
