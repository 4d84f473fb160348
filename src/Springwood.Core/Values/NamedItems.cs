using System.Collections;
using System.Collections.Specialized;
using System.Net.Http.Headers;
using System.Runtime.CompilerServices;
using System.Security.Claims;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Item = (string? Name, object? Value);

namespace Springwood.Values;

/// <summary>Lists what a container holds, with the names that it has for them. It runs no lazy sequence.</summary>
internal static class NamedItems
{
    // Each family has a method of its own, so that only the assemblies in use are loaded.
    public static IEnumerable<Item> Of(object value, SecretMembers members) => members.Container?.Split('.')[1] switch
    {
        "Collections" => OfSpecialized(value),
        "Net" => OfHttp(value),
        "Security" => OfClaims(value),
        "Text" => OfJson(value),
        "Xml" => OfXml(value),
        _ => OfCollection(value, members),
    };

    /// <summary>The forms in which a string or number of a JSON document is printed, or none if it is something else.</summary>
    public static string[] TextsOfJsonValue(object value) => value switch
    {
        JsonElement { ValueKind: JsonValueKind.String } json => [json.GetRawText()[1..^1], json.GetString()!],
        JsonElement { ValueKind: not (JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.Undefined) } json =>
            [json.GetRawText()],
        JsonValue json => [json.ToJsonString().Trim('"'), json.ToString()],
        _ => [],
    };

    private static IEnumerable<Item> OfCollection(object value, SecretMembers members) => value switch
    {
        _ when members.IsPair => [(null, members.KeyOf(value)), (null, members.ValueOf(value))],
        ITuple tuple => Unnamed(Enumerable.Range(0, tuple.Length).Select(i => tuple[i])),
        IDictionary dictionary => OfDictionary(dictionary),
        IEnumerable items and not string when CollectionTypes.IsStored(items) => Unnamed(items),
        _ => [],
    };

    private static IEnumerable<Item> OfDictionary(IDictionary dictionary)
    {
        var entries = dictionary.GetEnumerator();
        using var ending = entries as IDisposable;
        while (entries.MoveNext())
        {
            if (entries.Key is not string)
            {
                yield return (null, entries.Key);
            }

            yield return (SecretMembers.NameOf(entries.Key), entries.Value);
        }
    }

    private static IEnumerable<Item> Unnamed(IEnumerable items) => items.Cast<object?>().Select(item => new Item(null, item));

    private static IEnumerable<Item> OfSpecialized(object value) => value is NameValueCollection pairs
        ? Enumerable.Range(0, pairs.Count).Select(i => new Item(pairs.GetKey(i), pairs.GetValues(i)))
        : Unnamed((IEnumerable)value);

    // Reading headers in any other way parses them, which changes what is sent.
    private static IEnumerable<Item> OfHttp(object value) => value switch
    {
        HttpHeaders headers => headers.NonValidated.Select(header => new Item(header.Key, header.Value.ToArray())),
        HttpRequestMessage request => [(null, request.Headers), (null, request.Content)],
        HttpResponseMessage response =>
            Unnamed(new object?[] { response.Headers, response.TrailingHeaders, response.Content, response.RequestMessage }),
        _ => [(null, ((HttpContent)value).Headers)],
    };

    private static IEnumerable<Item> OfClaims(object value) =>
        (value is ClaimsPrincipal principal ? principal.Claims : ((ClaimsIdentity)value).Claims)
            .Select(claim => new Item(claim.Type, claim.Value));

    private static IEnumerable<Item> OfJson(object value) => value switch
    {
        JsonElement { ValueKind: JsonValueKind.Object } json =>
            json.EnumerateObject().Select(each => new Item(each.Name, each.Value)),
        JsonElement { ValueKind: JsonValueKind.Array } json => Unnamed(json.EnumerateArray()),
        JsonProperty member => [(member.Name, member.Value)],
        JsonDocument document => [(null, document.RootElement)],
        JsonObject json => json.Select(member => new Item(member.Key, member.Value)),
        JsonArray json => Unnamed(json),
        _ => [],
    };

    private static IEnumerable<Item> OfXml(object value)
    {
        foreach (var element in value is XElement root ? root.DescendantsAndSelf() : ((XContainer)value).Descendants())
        {
            foreach (var attribute in element.Attributes())
            {
                yield return (attribute.Name.LocalName, attribute.Value);
            }

            yield return (element.Name.LocalName, element.DescendantNodes().OfType<XText>().Select(text => text.Value).ToArray());
        }
    }
}
