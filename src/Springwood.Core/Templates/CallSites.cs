using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Springwood.Events;

/// <summary>Where a log call stands in the source, as the compiler tells it.</summary>
internal sealed record CallSite(string Member, string File, int Line);

/// <summary>Finds the first <see cref="TemplateNode"/> of a call without hashing a string.</summary>
internal static class CallSites
{
    private const int Slots = 4096;

    private static readonly ConcurrentDictionary<(string Member, string File, int Line), TemplateNode> All = new();
    private static readonly TemplateNode?[] Recent = new TemplateNode?[Slots];

    /// <summary>The arguments are constants, so the slot is one too once this is inlined.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TemplateNode Find(string member, string file, int line, int size)
    {
        int slot = ((line * 31) + (file.Length * 977) + (member.Length * 131) + (size * 7)) & (Slots - 1);
        var root = Recent[slot];
        return root is not null && root.Site.Line == line
            && ReferenceEquals(root.Site.File, file) && ReferenceEquals(root.Site.Member, member)
            ? root
            : FindAndRemember(member, file, line, slot);
    }

    private static TemplateNode FindAndRemember(string member, string file, int line, int slot) =>
        Recent[slot] = All.GetOrAdd((member, file, line), static key => new TemplateNode(new(key.Member, key.File, key.Line)));
}
