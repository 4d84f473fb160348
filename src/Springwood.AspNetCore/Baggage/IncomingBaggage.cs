using Microsoft.Extensions.Primitives;

namespace Springwood.AspNetCore.Baggage;

/// <summary>Enriches a request with the allowed members of its <c>baggage</c> header.</summary>
internal sealed class IncomingBaggage(SpringwoodWebOptions options)
{
    private readonly HashSet<string> _allowed = options.Baggage
        .Where(key => !WebKeys.IsReserved(key) && !(options.UserName && key == WebKeys.UserName))
        .ToHashSet(StringComparer.Ordinal);

    public void Read(StringValues lines)
    {
        if (_allowed.Count > 0)
        {
            ReadMembers(lines.ToString());
        }
    }

    private void ReadMembers(ReadOnlySpan<char> header)
    {
        var allowed = _allowed.GetAlternateLookup<ReadOnlySpan<char>>();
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
                && allowed.TryGetValue(member[..equals].Trim(), out var key)
                && Uri.UnescapeDataString(member[(equals + 1)..].Trim())
                    is { Length: > 0 and <= BaggageLimits.ValueLength } value)
            {
                Mdc.Enrich(key, value);
            }
        }
    }
}
