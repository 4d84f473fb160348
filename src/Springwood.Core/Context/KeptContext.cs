using Springwood.Values;

namespace Springwood.Context;

/// <summary>A context as a lasting copy of an event keeps it, and its bytes. A large object stays only as its text.</summary>
internal sealed record KeptContext(LogContext Context, int Weight)
{
    private const int PerEntry = 64;

    /// <summary>The bytes of a context that can be kept as it is; null if it has a large object.</summary>
    public static int? Weigh(LogContext context)
    {
        long weight = 0;
        foreach (var entry in context.Entries)
        {
            if (WeightOf(entry) is not { } bytes)
            {
                return null;
            }

            weight += bytes;
        }

        return (int)Math.Min(weight, int.MaxValue);
    }

    /// <summary>The context without its large objects, and without the chain of pushes that holds them too.</summary>
    public static KeptContext Detach(LogContext context)
    {
        ContextEntry[] entries = [.. context.Entries];
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = WeightOf(entries[i]) is null ? entries[i].AsText() : entries[i];
        }

        var detached = new LogContext(entries, WithoutPushes(context.Frame)) { Rules = context.Rules };
        return new(detached, Weigh(detached) ?? int.MaxValue);
    }

    private static long? WeightOf(ContextEntry entry)
    {
        long weight = PerEntry + (sizeof(char) * (long)(entry.Text?.Length ?? 0));
        if (entry.Value is string text)
        {
            bool isCut = text.Length > SizeLimit.OfContextValue && !ReferenceEquals(text, entry.Text);
            return isCut ? null : weight + (ReferenceEquals(text, entry.Text) ? 0 : sizeof(char) * (long)text.Length);
        }

        return ContextEntry.IsScalar(entry.Value) ? weight : weight + ObjectSize.OfSmall(entry.Value);
    }

    private static Frame? WithoutPushes(Frame? top)
    {
        var scopes = new Stack<Frame>();
        for (var frame = top; frame is not null; frame = frame.Parent)
        {
            if (frame is UnlistedScopeFrame)
            {
                scopes.Push(frame);
            }
        }

        Frame? unit = top?.Unit is { } own ? new UnitFrame(null, own) : null;
        return scopes.Aggregate(unit, (parent, scope) => scope.MovedOnto(parent));
    }
}
