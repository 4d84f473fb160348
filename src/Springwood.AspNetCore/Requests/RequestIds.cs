using System.Diagnostics;

namespace Springwood.AspNetCore.Requests;

/// <summary>Chooses a request's id and echoes it.</summary>
internal sealed class RequestIds(SpringwoodWebOptions options)
{
    private readonly string _header = options.RequestIdHeader;

    public string Choose(HttpContext? context) =>
        options.AcceptRequestId && context?.Request.Headers[_header] is [{ } given] && WorkIds.IsPlain(given)
            ? given
            : ActivitySpanId.CreateRandom().ToHexString();

    /// <summary>The id of the work that has made a request, unless the request has it as its own.</summary>
    public string? CauseOf(HttpContext context, string id) =>
        options.AcceptRequestId && context.Request.Headers[WorkIds.CauseHeader] is [{ } given] && given != id
            && WorkIds.IsPlain(given)
            ? given
            : null;

    /// <summary>The hub call that has made a request, which then has the id of that call's connection.</summary>
    public string? RunOf(HttpContext context, string id) =>
        context.Request.Headers[WorkIds.RunHeader] is [{ } given] && WorkIds.IsPlain(given)
            && context.Request.Headers[_header] == id
            ? given
            : null;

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
            if (!response.Headers.ContainsKey(header))
            {
                response.Headers[header] = id;
            }

            return Task.CompletedTask;
        }
    }
}
