using System.Collections;

namespace Springwood.Values;

/// <summary>
/// Finds the secrets that an object holds, and has them taken out of its text. Printing its members in place of that text could
/// show more than its author meant to. A search that cannot be finished masks the text whole.
/// </summary>
internal sealed class SecretSearch
{
    private const int MaxDepth = 32;
    private const int MaxValues = 100_000;

    private readonly SecretRules _rules;
    private readonly string _text;
    private readonly bool _isOld;
    private HashSet<object>? _seen;
    private Queue<(object Value, bool IsVerbatim)>? _postponed;
    private SecretRemoval? _removal;
    private int _values;
    private bool _holdsSecrets;

    private SecretSearch(SecretRules rules, string text, bool isOld = false)
    {
        _rules = rules;
        _text = text;
        _isOld = isOld;
    }

    private SecretRemoval Removal => _removal ??= new SecretRemoval(_text);

    private bool IsOver => _removal is { MasksWhole: true };

    /// <summary>What the object's <c>ToString</c> gave, without its secrets; or null if it holds none.</summary>
    public static string? InOwnText(SecretRules rules, object value, string text)
    {
        if (text != value.GetType().ToString())
        {
            return new SecretSearch(rules, text).Run(value, isVerbatim: true);
        }

        // The name tells nothing. But another library would list a sequence, or capture a container's members.
        var members = rules.OfType(value.GetType());
        bool holdsSecrets = members.DeclaresSecrets
            || ((value is IEnumerable || members.HasNamedValues) && new SecretSearch(rules, "").Run(value, false) is not null);
        return holdsSecrets ? text : null;
    }

    /// <summary>A text that someone's formatter made of the value, without its secrets; or null if it holds none.</summary>
    public static string? InAnyText(SecretRules rules, object value, string text) =>
        new SecretSearch(rules, text).Run(value, isVerbatim: false);

    /// <summary>The same for a text that we made earlier, of an object that may have changed since.</summary>
    public static string? InOldText(SecretRules rules, object value, string text) =>
        new SecretSearch(rules, text, isOld: true).Run(value, isVerbatim: true);

    private string? Run(object value, bool isVerbatim)
    {
        try
        {
            Visit(value, 0, isVerbatim);
            while (_postponed is not null && _postponed.TryDequeue(out var next))
            {
                Visit(next.Value, 1, next.IsVerbatim);
            }

            return _removal?.Finish() ?? (_holdsSecrets ? _text : null);
        }
        catch (Exception)
        {
            // Most likely another thread has changed a collection.
            return SecretMarks.Mask;
        }
    }

    /// <param name="value">What to search.</param>
    /// <param name="depth">How far it is from the logged object.</param>
    /// <param name="isVerbatim">Whether it stands in the text as its own text, or not at all.</param>
    private void Visit(object? value, int depth, bool isVerbatim)
    {
        if (value is null or string || IsOver || _rules.OfType(value.GetType()) is not { CanHold: true } members)
        {
            return;
        }

        var form = PrintedForms.Of(value.GetType());
        if (isVerbatim && form == PrintedForm.Name && depth > 0
            && _text.Contains(value.GetType().ToString(), StringComparison.Ordinal))
        {
            _holdsSecrets |= members.DeclaresSecrets;
            return;
        }

        // Entities that refer to one another make long paths, which must not use up the stack.
        if (depth > MaxDepth)
        {
            (_postponed ??= new()).Enqueue((value, isVerbatim));
            return;
        }

        // Its owner may have printed its elements, and only running it would find them.
        if (depth > 0 && members.DeclaresSecrets && CollectionTypes.IsQueryOrIterator(value))
        {
            Removal.MasksWhole = true;
            return;
        }

        if (!Enter(value, depth))
        {
            return;
        }

        bool isListedByUs = _isOld && value is IEnumerable && CollectionTypes.IsListed(value);
        VisitMembers(value, members, depth, isVerbatim && (form == PrintedForm.Members || isListedByUs));
    }

    private void VisitMembers(object value, SecretMembers members, int depth, bool isVerbatim)
    {
        foreach (var (name, (mark, read)) in members.Secrets)
        {
            Take(name, mark, SecretMembers.Read(read, value), isVerbatim);
        }

        if (members.SecretValueOf(value) is var (key, ofKey, secret))
        {
            Take(key, ofKey, secret, isVerbatim);
        }

        foreach (var field in members.Leads)
        {
            Visit(field.GetValue(value), depth + 1, isVerbatim);
        }

        if (!members.HasLeadingItems && !members.IsPair)
        {
            return;
        }

        // A lazy sequence is not run here, but another library would run it.
        _holdsSecrets |= value is IEnumerable && !CollectionTypes.IsStored(value);
        foreach (var (name, item) in NamedItems.Of(value, members))
        {
            if (!Count())
            {
                return;
            }

            if (name is not null && _rules.OfName(name) is { } mark)
            {
                Take(name, mark, item, isVerbatim);
            }
            else
            {
                _holdsSecrets = _holdsSecrets || HasInlineSecret(item);
                Visit(item, depth + 1, isVerbatim);
            }
        }
    }

    /// <summary>Our own text loses these later. Another library would show them, as it lists a cookie header.</summary>
    private bool HasInlineSecret(object? item) => _rules.HasNames && item switch
    {
        string text => InlineSecrets.Mask(_rules, text) is not null,
        Uri address => HasInlineSecret(address.OriginalString),
        IReadOnlyList<string> texts => texts.Any(HasInlineSecret),
        _ => false,
    };

    private bool Enter(object value, int depth)
    {
        bool isNew = depth == 0 || value.GetType().IsValueType || (_seen ??= new(ReferenceEqualityComparer.Instance)).Add(value);
        return isNew && Count();
    }

    private bool Count()
    {
        if (++_values > MaxValues)
        {
            Removal.MasksWhole = true;
        }

        return !IsOver;
    }

    private void Take(string name, Attribute mark, object? secret, bool isVerbatim)
    {
        _holdsSecrets = true;
        bool wasFound = secret is not null && _text.Length > 0 && !IsOver
            && TakeParts(new(name, Masking.Hide(_rules, mark, secret), isVerbatim), secret, []);

        // It may have had another value when the text was made. One that is marked was masked then.
        if (!wasFound && _isOld && !isVerbatim && ReferenceEquals(mark, SecretMarks.Plain))
        {
            Removal.MasksWhole = true;
        }
    }

    /// <summary>Takes out the secret's own text; if that is not there, the texts of what it consists of.</summary>
    private bool TakeParts(SecretRemoval.Source source, object? part, List<object> around)
    {
        if (part is null || around.Exists(outer => ReferenceEquals(outer, part)) || !Count())
        {
            return false;
        }

        if (part is string or IFormattable or IConvertible or byte[] or char[])
        {
            return Removal.Take(source, part);
        }

        var members = _rules.OfType(part.GetType());
        if (members.Container is not null && NamedItems.TextsOfJsonValue(part) is [_, ..] texts)
        {
            return Array.Exists(texts, text => Removal.TakeIfThere(source, text)) || Removal.Take(source, texts[^1]);
        }

        string own = ObjectText.Unmasked(part);
        bool wasFound = Removal.TakeIfThere(source, own);
        if (wasFound && (source.IsVerbatim || own != part.GetType().ToString()))
        {
            return true;
        }

        if (around.Count > MaxDepth)
        {
            Removal.MasksWhole = true;
            return false;
        }

        around.Add(part);
        foreach (object? inner in PartsOf(part, members, own))
        {
            wasFound |= TakeParts(source, inner, around);
            if (IsOver)
            {
                break;
            }
        }

        around.RemoveAt(around.Count - 1);
        return wasFound;
    }

    private static IEnumerable<object?> PartsOf(object secret, SecretMembers members, string ownText) =>
        NamedItems.Of(secret, members).Select(item => item.Value)
            .Concat(members.Secrets.Values.Select(member => SecretMembers.Read(member.Read, secret)))
            .Concat(members.Others.Select(field => field.GetValue(secret)))
            .DefaultIfEmpty(ownText == secret.GetType().ToString() ? null : ownText);
}
