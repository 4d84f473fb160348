using System.Buffers.Text;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace Springwood.Caching;

/// <summary>The keys that HybridCache gets: short, of plain characters, and with no argument in clear.</summary>
internal sealed class KeyNames(string? keySecret)
{
    // The number is that of the stored format.
    private const string Prefix = "springwood:1:";
    private const int LongestLabel = 40;

    private readonly byte[] _secret = Encoding.UTF8.GetBytes(keySecret ?? "");

    /// <summary>Whether a key gives nothing away to one who tries all values of an argument.</summary>
    public bool HidesSecrets => _secret.Length > 0;

    public string OfCache(string cache) => Name(cache, "all", "");

    public string OfKey(string cache, KeyText key) => Name(cache, "key", key.Identity);

    public string OfEntry(string cache, string method, KeyText key)
    {
        string identity = key.Identity;
        return Name(cache, "entry", $"{method.Length}:{method}{identity.Length}:{identity}{key.Detail}");
    }

    // As UTF-16, since encoding would make one character of all lone surrogates.
    public string Digest(string text) =>
        Base64Url.EncodeToString(HMACSHA256.HashData(_secret, MemoryMarshal.AsBytes(text.AsSpan())));

    private string Name(string cache, string kind, string text)
    {
        string label = string.Concat(cache.Take(LongestLabel).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        return $"{Prefix}{label}:{kind}:{Digest($"{cache.Length}:{cache}{text}")}";
    }
}
