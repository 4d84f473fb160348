using System.Collections.Concurrent;
using Springwood.Values;

namespace Springwood.Logging.Layouts;

/// <summary>Writes field names, and makes the names that stand in for one that is taken.</summary>
internal static class FieldNames
{
    public const string ContextPrefix = "mdc_";
    public const string ArgumentPrefix = "arg_";
    private const int MaxKept = 4096;

    private static readonly ConcurrentDictionary<(string, string, int), string> Variants = new();
    private static int _kept;

    /// <summary>The prefixed name at the first attempt, then with <c>_2</c>, <c>_3</c> and so on.</summary>
    public static string Variant(string prefix, string name, int attempt)
    {
        if (!Variants.TryGetValue((prefix, name, attempt), out var variant))
        {
            variant = attempt == 1 ? prefix + name : FormattableString.Invariant($"{prefix}{name}_{attempt}");
            if (_kept < MaxKept && Variants.TryAdd((prefix, name, attempt), variant))
            {
                Interlocked.Increment(ref _kept);
            }
        }

        return variant;
    }

    public static void Write(string name, LogBuffer output)
    {
        output.AppendJsonString(name);
        output.Append((byte)':');
    }

    public static byte[] Encode(string name)
    {
        var buffer = new LogBuffer();
        Write(name, buffer);
        return buffer.Written.ToArray();
    }

    /// <summary>One of 64 bits for a name, by which two sets of names are quickly seen to share none.</summary>
    public static ulong BitOf(string? name) => string.IsNullOrEmpty(name) ? 1 : 1UL << (name.Length * 7 + name[0] * 3 + name[^1]);
}
