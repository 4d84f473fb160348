using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Springwood.Values;

/// <summary>
/// Finds the secrets that an object holds, and takes them out of its own text. Printing its members in place of that text could
/// show more than its author meant to.
/// </summary>
internal sealed class SecretSearch(SecretRules rules)
{
    private const int MaxDepth = 32;

    // Shorter text is replaced only where it follows its name, if it does; elsewhere it is more likely another value's.
    private const int Telling = 4;

    private readonly HashSet<object> _seen = new(ReferenceEqualityComparer.Instance);
    private readonly List<(string Name, string Text, string Hidden)> _found = [];
    private bool _hasFound;

    /// <summary>The text without the object's secrets, or null if it holds none.</summary>
    public static string? Scrub(SecretRules rules, object value, string text)
    {
        var search = new SecretSearch(rules);
        search.Visit(value, 0);
        if (!search._hasFound || text == value.GetType().ToString())
        {
            return search._hasFound ? text : null;
        }

        // The longest first, since one secret may contain another.
        foreach (var (name, secret, hidden) in search._found.Distinct().OrderByDescending(found => found.Text.Length))
        {
            string labelled = text.Replace($"{name} = {secret}", $"{name} = {hidden}", StringComparison.Ordinal);
            text = secret.Length < Telling && labelled != text
                ? labelled
                : text.Replace(secret, hidden, StringComparison.Ordinal);
        }

        return text;
    }

    private void Visit(object? value, int depth)
    {
        if (value is null || depth > MaxDepth || _seen.Count > ObjectWalker.MaxValues
            || rules.OfType(value.GetType()) is not { MayHoldAny: true } members || !_seen.Add(value))
        {
            return;
        }

        foreach (var (name, (mark, read)) in members.Secrets)
        {
            Found(name, mark, Read(read, value));
        }

        // A lazy sequence is not run here, but another library would run it.
        _hasFound |= !members.HoldsItems && members.YieldsSecrets;
        foreach (var field in members.Others)
        {
            Visit(field.GetValue(value), depth + 1);
        }

        foreach (var (key, item) in ItemsOf(value))
        {
            if (key is not null && rules.OfName(key) is { } mark)
            {
                Found(key, mark, item);
            }
            else
            {
                Visit(item, depth + 1);
            }
        }
    }

    private static object? Read(Func<object, object?> read, object owner)
    {
        try
        {
            return read(owner);
        }
        catch (Exception)
        {
            // What cannot be read has not been printed either.
            return null;
        }
    }

    private IEnumerable<(string? Key, object? Item)> ItemsOf(object value) => (value switch
    {
        KeyValuePair<string, object?> pair => [(pair.Key, pair.Value)],
        KeyValuePair<string, string?> pair => [(pair.Key, pair.Value)],
        ITuple tuple => Enumerable.Range(0, tuple.Length).Select(i => ((string?)null, tuple[i])),
        IDictionary dictionary => dictionary.Keys.Cast<object>().Select(key => (key as string, dictionary[key])),
        JsonElement { ValueKind: JsonValueKind.Object } json =>
            json.EnumerateObject().Select(member => ((string?)member.Name, (object?)member.Value)),
        JsonElement { ValueKind: JsonValueKind.Array } json =>
            json.EnumerateArray().Select(item => ((string?)null, (object?)item)),
        JsonObject json => json.Select(member => ((string?)member.Key, (object?)member.Value)),
        IEnumerable items and not string when items is ICollection || rules.OfType(value.GetType()).HoldsItems =>
            items.Cast<object?>().Select(item => ((string?)null, item)),
        _ when rules.OfType(value.GetType()).ReadPair?.Invoke(value) is (string key, var item) => [(key, item)],
        _ => (IEnumerable<(string?, object?)>)[],
    }).Take(ObjectWalker.MaxValues);

    private void Found(string name, Attribute mark, object? secret)
    {
        _hasFound = true;
        string hidden = Masking.Hide(mark, secret);
        _found.AddRange(
            from part in PartsOf(secret, 0).Take(ObjectWalker.MaxValues)
            from culture in (CultureInfo[])[CultureInfo.InvariantCulture, CultureInfo.CurrentCulture]
            let text = Convert.ToString(part, culture)
            where !string.IsNullOrEmpty(text)
            from form in FormsOf(text)
            select (name, form, hidden));
    }

    /// <summary>A <c>ToString</c> may give JSON or an address, in which text is escaped.</summary>
    private static string[] FormsOf(string text)
    {
        // Half a surrogate pair would make the encoders throw.
        string whole = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text));
        return
        [
            text, Uri.EscapeDataString(whole), JsonEncodedText.Encode(whole).Value,
            JsonEncodedText.Encode(whole, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value,
        ];
    }

    // Inside a document, a string stands in its escaped form.
    private IEnumerable<object?> PartsOf(object? secret, int depth) => secret switch
    {
        JsonElement { ValueKind: JsonValueKind.String } json => [json.GetRawText()[1..^1]],
        JsonValue json => [json.ToJsonString().Trim('"')],
        not (null or string) when depth < MaxDepth =>
            ItemsOf(secret).SelectMany(each => PartsOf(each.Item, depth + 1)).Prepend(secret),
        _ => [secret],
    };
}
