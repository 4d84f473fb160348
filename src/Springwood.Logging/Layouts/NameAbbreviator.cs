using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>Shortens dotted names as <c>%logger{length}</c> does.</summary>
internal static class NameAbbreviator
{
    /// <summary>
    /// Cuts leading parts to one letter until the name fits. The last part is never cut, a length of 0 leaves it alone,
    /// and a negative length keeps the whole name.
    /// </summary>
    public static string Abbreviate(string name, int length)
    {
        if (length == 0)
        {
            return name[(name.LastIndexOf('.') + 1)..];
        }

        var excess = name.Length - length;
        if (length < 0 || excess <= 0)
        {
            return name;
        }

        var result = new StringBuilder();
        var start = 0;
        for (int dot; excess > 0 && (dot = name.IndexOf('.', start)) >= 0; start = dot + 1)
        {
            var kept = Math.Min(dot - start, char.IsSurrogatePair(name, start) ? 2 : 1);
            result.Append(name, start, kept).Append('.');
            excess -= dot - start - kept;
        }

        return result.Append(name, start, name.Length - start).ToString();
    }
}
