namespace Springwood.Context;

/// <summary>
/// The request headers in which tracers name their trace. A layout that prints such a trace adds its header, so that a web server
/// reads only those that are in use.
/// </summary>
internal static class TraceHeaders
{
    private static readonly Lock Gate = new();
    private static volatile TraceHeader[] s_all = [];

    public static ReadOnlySpan<TraceHeader> All => s_all;

    public static void Add(TraceHeader header)
    {
        lock (Gate)
        {
            if (!Array.Exists(s_all, known => known.Name == header.Name))
            {
                s_all = [.. s_all, header];
            }
        }
    }
}

/// <param name="Name">The header's name.</param>
/// <param name="Attach">Makes its value known to the current flow. The result is disposed as the request ends.</param>
internal sealed record TraceHeader(string Name, Func<string?, IDisposable?> Attach);
