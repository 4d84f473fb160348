using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Springwood.CompilerServices;

namespace Springwood.Caching;

/// <summary>
/// Values as two texts. Values that a database takes for equal, such as 1.0 and 1.00, have the same <see cref="Identity"/>, so
/// one eviction reaches them all. <see cref="Detail"/> has what else tells them apart, so each has an entry of its own. Each
/// piece has its length in front, and each group its count.
/// </summary>
internal sealed class KeyText
{
    private const int MaxDepth = 32;
    private const string AllDigits = "0.############################";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly StringBuilder _identity = new();
    private readonly StringBuilder _detail = new();

    public string Identity => _identity.ToString();

    public string Detail => _detail.ToString();

    /// <exception cref="NotSupportedException">The value, or a part of it, cannot be a key.</exception>
    public void Add(object? value, int depth = 0)
    {
        if (depth > MaxDepth)
        {
            throw new NotSupportedException($"it is nested more than {MaxDepth} deep");
        }

        if (value is null)
        {
            _identity.Append('~');
        }
        else if (Scalar(value) is var (identity, detail))
        {
            Append(_identity, identity);
            Append(_detail, value.GetType().Name);
            Append(_detail, detail);
        }
        else
        {
            AddGroup(value, depth + 1);
        }
    }

    private static (string Identity, string Detail)? Scalar(object value) => value switch
    {
        string text => (text, ""),
        int or long or short or byte or uint or ulong or ushort or sbyte or Int128 or UInt128 or BigInteger or bool or char
            or Guid or TimeSpan => (Convert.ToString(value, Invariant)!, ""),
        Enum member => (member.ToString("D"), ""),
        decimal number => (number.ToString(AllDigits, Invariant), number.ToString(Invariant)),
        double number => Floating(number),
        float number => Floating(number),
        DateTime time => (time.Ticks.ToString(Invariant), time.Kind.ToString()),
        DateTimeOffset time => (time.UtcTicks.ToString(Invariant), time.Offset.ToString()),
        DateOnly day => (day.DayNumber.ToString(Invariant), ""),
        TimeOnly time => (time.Ticks.ToString(Invariant), ""),
        Uri address => (address.IsAbsoluteUri ? address.AbsoluteUri : address.OriginalString, address.OriginalString),
        _ => null,
    };

    private static (string Identity, string Detail) Floating(double number) =>
        (number == 0 ? "0" : number.ToString(Invariant), double.IsNegative(number) ? "-" : "");

    private static void Append(StringBuilder text, string piece) => text.Append(piece.Length).Append(':').Append(piece);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The generator keeps the records of a key.")]
    private static bool IsRecord(Type type) => CachedFields.IsKept(type) || Array.Exists(
        type.GetMethods(BindingFlags.Instance | BindingFlags.NonPublic), method => method.Name == "PrintMembers");

    private static bool IsSet(Type type) => type.Name.Contains("Set`", StringComparison.Ordinal);

    private void AddGroup(object value, int depth)
    {
        var type = value.GetType();
        bool isPlatform = CachedFields.IsPlatform(type);
        if (isPlatform && value is ITuple tuple)
        {
            AddAll([.. Enumerable.Range(0, tuple.Length).Select(index => tuple[index])], depth);
        }
        else if (!isPlatform && IsRecord(type) && CachedFields.Of(type) is { } fields)
        {
            Append(_detail, type.ToString());
            AddAll([.. fields.Select(field => field.GetValue(value))], depth);
        }
        else if (value is IEnumerable items and not (IEnumerator or IQueryable))
        {
            List<object?> elements = [.. items.Cast<object?>()];
            AddAll(IsSet(type) ? [.. elements.OrderBy(SortingText, StringComparer.Ordinal)] : elements, depth);
        }
        else
        {
            throw new NotSupportedException(
                $"{type.Name} is no number, text, date, id or enum, nor a tuple, a collection or a record that the compiler saw");
        }

        string SortingText(object? element)
        {
            var text = new KeyText();
            text.Add(element, depth);
            return text.Identity;
        }
    }

    private void AddAll(List<object?> parts, int depth)
    {
        _identity.Append(parts.Count).Append('(');
        foreach (object? part in parts)
        {
            Add(part, depth);
        }
    }
}
