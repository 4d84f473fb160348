using System.Buffers;
using System.Diagnostics;

namespace Springwood.AspNetCore.Requests;

/// <summary>Chooses a request's id and echoes it.</summary>
internal sealed class RequestIds(SpringwoodWebOptions options)
{
    private const int MaxLength = 64;

    private static readonly SearchValues<char> Plain =
        SearchValues.Create("-_.:0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");

    private readonly string _header = options.RequestIdHeader;

    /// <summary>Whether an id from outside is short and plain enough to be used as it is.</summary>
    public static bool IsPlain(string id) => id.Length is > 0 and <= MaxLength && !id.AsSpan().ContainsAnyExcept(Plain);

    public string Choose(HttpContext? context) =>
        options.AcceptRequestId && context?.Request.Headers[_header] is [{ } given] && IsPlain(given)
            ? given
            : ActivitySpanId.CreateRandom().ToHexString();

    public string Assign(HttpContext context)
    {
        string id = Choose(context);

        // As the response starts and not now, because exception handlers clear the headers.
        if (options.EchoRequestId)
        {
            context.Response.OnStarting(static echo => ((Echo)echo).Write(), new Echo(context.Response, _header, id));
        }

        return id;
    }

    private sealed class Echo(HttpResponse response, string header, string id)
    {
        public Task Write()
        {
            // A service that already answers with this header keeps its own value.
            response.Headers.TryAdd(header, id);
            return Task.CompletedTask;
        }
    }
}
