using System.Security.Claims;
using Springwood.AspNetCore.Baggage;
using Springwood.AspNetCore.Errors;

namespace Springwood.AspNetCore.Requests;

/// <summary>Gives the current unit what the options take from a request.</summary>
internal sealed class RequestContext(IOptions<SpringwoodWebOptions> settings)
{
    private readonly SpringwoodWebOptions _options = settings.Value;
    private readonly RequestIds _ids = new(settings.Value);
    private readonly RequestValues _values = new(settings.Value);
    private readonly IncomingBaggage _baggage = new(settings.Value);

    public FrameworkFailures Failures { get; } = new(settings.Value, WillAnswer);

    public void Enrich(HttpContext context)
    {
        if (_options.RequestId)
        {
            string id = _ids.Assign(context);
            Mdc.Enrich(WebKeys.RequestId, id);
            Mdc.Enrich(WorkIds.Cause, _ids.CauseOf(context, id));
            Mdc.Enrich(WorkIds.Run, _ids.RunOf(context, id));
        }

        _baggage.Read(context.Request.Headers.Baggage);
        _values.Add(context);
        _values.Watch(context);
    }

    /// <summary>For a connection that outlives its request, or that has come by no HTTP.</summary>
    public void EnrichFromCopy(HttpContext? context, ClaimsPrincipal? user)
    {
        if (_options.RequestId)
        {
            string id = _ids.Choose(context);
            Mdc.Enrich(WebKeys.RequestId, id);
            Mdc.Enrich(WorkIds.Cause, context is null ? null : _ids.CauseOf(context, id));
        }

        if (context is not null)
        {
            _baggage.Read(context.Request.Headers.Baggage);
            _values.Add(context);
            _values.AddRoute(context.Request.RouteValues);
        }

        EnrichWithUser(user);
    }

    /// <summary>With no user, the name is taken away.</summary>
    public void EnrichWithUser(ClaimsPrincipal? user)
    {
        if (_options.UserName)
        {
            Mdc.Remove(WebKeys.UserName);
            RequestValues.EnrichUser(user);
        }
    }

    private static bool WillAnswer(MdcUnit unit, Exception exception) =>
        unit.Services is RequestServices { Context: var context }
        && context.RequestServices.GetRequiredService<MappedExceptions>().Knows(context, exception);
}
