using System.Security.Claims;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.Features.Authentication;
using Microsoft.AspNetCore.Routing;

namespace Springwood.AspNetCore.Requests;

/// <summary>Enriches a request with the headers, query and route values, and user name that the options ask for.</summary>
/// <remarks>
/// Routing and authentication run wherever the user put them. Watching the features that they write to gets their
/// results at that moment, with no middleware of ours behind them.
/// </remarks>
internal sealed class RequestValues(SpringwoodWebOptions options)
{
    private const int MaxLength = 512;

    private readonly KeyValuePair<string, string>[] _headers = [.. options.Headers];
    private readonly KeyValuePair<string, string>[] _query = [.. options.QueryValues];
    private readonly KeyValuePair<string, string>[] _route = [.. options.RouteValues];

    public void Add(HttpContext context)
    {
        foreach (var (name, key) in _headers)
        {
            Enrich(key, context.Request.Headers[name]);
        }

        foreach (var (name, key) in _query)
        {
            Enrich(key, context.Request.Query[name]);
        }
    }

    public void AddRoute(RouteValueDictionary? values)
    {
        foreach (var (name, key) in _route)
        {
            Enrich(key, values?[name]?.ToString());
        }
    }

    public void Watch(HttpContext context)
    {
        var features = context.Features;
        if (_route.Length > 0)
        {
            features.Set<IRouteValuesFeature>(
                new RouteWatch(features.Get<IRouteValuesFeature>() ?? new RouteValuesFeature(), this));
        }

        if (options.UserName)
        {
            var inner = features.Get<IHttpAuthenticationFeature>() ?? new HttpAuthenticationFeature();
            features.Set<IHttpAuthenticationFeature>(new UserWatch(inner));
            EnrichUser(inner.User);
        }
    }

    public static void EnrichUser(ClaimsPrincipal? user) =>
        Enrich(WebKeys.UserName, user?.Identity is { IsAuthenticated: true } identity ? identity.Name : null);

    private static void Enrich(string key, string? text)
    {
        if (text is { Length: > MaxLength })
        {
            text = string.Concat(text.AsSpan(0, char.IsHighSurrogate(text[MaxLength - 1]) ? MaxLength - 1 : MaxLength), "…");
        }

        if (!string.IsNullOrEmpty(text))
        {
            Mdc.Enrich(key, text);
        }
    }

    private sealed class RouteWatch(IRouteValuesFeature inner, RequestValues owner) : IRouteValuesFeature
    {
        public RouteValueDictionary RouteValues
        {
            get => inner.RouteValues;
            set
            {
                inner.RouteValues = value;
                owner.AddRoute(value);
            }
        }
    }

    private sealed class UserWatch(IHttpAuthenticationFeature inner) : IHttpAuthenticationFeature
    {
        public ClaimsPrincipal? User
        {
            get => inner.User;
            set
            {
                inner.User = value;
                EnrichUser(value);
            }
        }
    }
}
