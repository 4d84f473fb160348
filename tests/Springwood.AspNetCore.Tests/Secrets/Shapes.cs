using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Collections.Immutable;
using System.Collections.Specialized;
using System.Data.Common;
using System.Security.Claims;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Web;
using System.Xml.Linq;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Compliance.Classification;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Primitives;

namespace Springwood.AspNetCore.Tests.Secrets;

/// <summary>Values that hold a secret: under a name that a rule must give, or in a member that is marked.</summary>
internal static class Shapes
{
    public static IEnumerable<(string Shape, object Value)> Named(string name, string secret)
    {
        var texts = new Dictionary<string, string> { ["user"] = "ann", [name] = secret };
        var values = texts.ToDictionary(pair => pair.Key, pair => new StringValues([pair.Value, pair.Value + "2"]));
        var objects = texts.ToDictionary(pair => pair.Key, object (pair) => pair.Value);
        string json = JsonSerializer.Serialize(new { outer = new[] { texts } });
        var request = new HttpRequestMessage(HttpMethod.Get, $"http://localhost/in?{name}={secret}");
        request.Content = new StringContent("");
        request.Headers.Add(name, secret + "2");
        request.Content.Headers.Add(name, secret + "3");
        var response = new HttpResponseMessage { Headers = { { name, secret } } };
        var claim = new Claim("http://schemas.example/claims/" + name, secret);
        var context = new DefaultHttpContext();
        context.Request.Headers.Cookie = $"user=ann; {name}={secret}";
        var settings = new ConfigurationBuilder().AddInMemoryCollection([new("Db:" + name, secret)]).Build();
        return
        [
            ("dictionary", texts),
            ("dictionary of objects", objects),
            ("dictionary of lists", texts.ToDictionary(pair => pair.Key, pair => new List<string> { pair.Value })),
            ("nested dictionary", new Dictionary<int, object> { [1] = texts }),
            ("secret dictionary", new Dictionary<string, object> { [name] = new Dictionary<string, string> { ["a"] = secret } }),
            ("concurrent dictionary", new ConcurrentDictionary<string, string>(texts)),
            ("frozen dictionary", texts.ToFrozenDictionary()),
            ("immutable dictionary", texts.ToImmutableDictionary()),
            ("hashtable", new Hashtable(texts)),
            ("pair", KeyValuePair.Create(name, secret)),
            ("pairs", texts.ToList()),
            ("pairs of StringValues", values.ToArray()),
            ("lazy pairs", values.Where(pair => pair.Value.Count > 0)),
            ("entry", new DictionaryEntry(name, secret)),
            ("tuples", new[] { (name, secret) }),
            ("own pair", new Setting(name, secret)),
            ("NameValueCollection", new NameValueCollection { [name] = secret }),
            ("StringDictionary", new StringDictionary { [name] = secret }),
            ("parsed query", HttpUtility.ParseQueryString($"{name}={secret}")),
            ("WebHeaderCollection", new WebHeaderCollection { [name] = secret }),
            ("headers", new HeaderDictionary(values)),
            ("form", new FormCollection(values)),
            ("query", new QueryCollection(values)),
            ("query string", QueryString.Create(name, secret)),
            ("route values", new RouteValueDictionary(objects)),
            ("request cookies", context.Request.Cookies),
            ("cookie header", context.Request.Headers),
            ("cookies", new CookieCollection { new Cookie(name, secret) }),
            ("HttpRequestMessage", request),
            ("HttpRequestHeaders", request.Headers),
            ("HttpResponseMessage", response),
            ("JsonNode", JsonNode.Parse(json)),
            ("JsonElement", JsonElement.Parse(json)),
            ("XElement", new XElement("login", new XAttribute(name, secret), new XElement(name, secret + "2"))),
            ("claim", claim),
            ("claims", new ClaimsIdentity([claim]).Claims),
            ("principal", new ClaimsPrincipal(new ClaimsIdentity([claim]))),
            ("configuration section", settings.GetSection("Db:" + name)),
            ("configuration children", settings.GetSection("Db").GetChildren().ToList()),
            ("configuration pairs", settings.AsEnumerable().ToList()),
            ("connection string", $"Server=db;{name}={secret};Port=1"),
            ("connection string builder", new DbConnectionStringBuilder { ["Server"] = "db", [name] = secret + "\";" }),
            ("record with a connection string", new Box<string>($"Server=db;{name}={secret}")),
            ("Uri", request.RequestUri),
            ("record with headers", new Box<HttpRequestMessage>(request)),
        ];
    }

    /// <summary>An object with a secret member, alone and inside others.</summary>
    public static IEnumerable<(string Shape, object Value)> Around<T>(T holder) =>
    [
        ("object", holder),
        ("record", new Box<T>(holder)),
        ("untyped record", new Box<object>(holder)),
        ("own text", new Quoted(holder)),
        ("anonymous", new { Held = holder }),
        ("tuple", (1, holder)),
        ("array", new[] { holder }),
        ("set", new HashSet<T> { holder }),
        ("dictionary", new Dictionary<int, T> { [1] = holder }),
        ("key", new Dictionary<T, int> { [holder] = 1 }),
        ("query", new[] { holder }.Select(each => each)),
        ("long list", Enumerable.Repeat<object>(1, 1_001).Append(holder).ToList()),
    ];

    private sealed record Setting(string Name, string Value);

    private sealed record Box<T>(T Held);

    private sealed class Quoted(object held)
    {
        public override string ToString() => $"'{held}'";
    }
}

internal sealed record MarkedRecord(string User, [Secret] string Word);

internal readonly record struct MarkedStruct([property: Secret] string Word);

internal sealed record ClassifiedRecord([property: Private] string Word);

internal sealed record RuledRecord(string User, string Doorword);

internal sealed record EarlyRecord(string User, string Gateword);

internal sealed class MarkedClass(string word)
{
    [Secret]
    public string Word { get; } = word;

    public override string ToString() => "Word " + Word.ToUpperInvariant();
}

[AttributeUsage(AttributeTargets.Property)]
internal sealed class PrivateAttribute() : DataClassificationAttribute(new DataClassification("Matrix", "Private"));
