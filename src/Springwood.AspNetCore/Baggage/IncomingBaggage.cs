using Microsoft.Extensions.Primitives;

namespace Springwood.AspNetCore.Baggage;

/// <summary>Enriches a request with the allowed members of its <c>baggage</c> header.</summary>
internal sealed class IncomingBaggage(SpringwoodWebOptions options)
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _allowed = options.Baggage
        .Where(key => !WebKeys.IsReserved(key) && !(options.UserName && key == WebKeys.UserName))
        .ToHashSet(StringComparer.Ordinal)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    public void Read(StringValues lines)
    {
        if (_allowed.Set.Count == 0)
        {
            return;
        }

        var header = lines.ToString().AsSpan();
        var count = 0;
        foreach (var range in header.Split(','))
        {
            if (++count > BaggageLimits.Members || range.End.Value > BaggageLimits.HeaderLength)
            {
                return;
            }

            // A member is "key=value;property;property", and properties mean nothing here.
            var member = header[range];
            member = member.IndexOf(';') is >= 0 and var end ? member[..end] : member;
            if (member.IndexOf('=') is > 0 and var equals
                && _allowed.TryGetValue(member[..equals].Trim(), out var key)
                && Uri.UnescapeDataString(member[(equals + 1)..].Trim())
                    is { Length: > 0 and <= BaggageLimits.ValueLength } value)
            {
                Mdc.Enrich(key, value);
            }
        }
    }
}
