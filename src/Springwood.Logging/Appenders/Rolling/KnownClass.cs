namespace Springwood.Logging.Appenders;

/// <summary>
/// Reads the class of a part of an appender that only logback's own classes can fill, such as a rolling policy.
/// </summary>
internal static class KnownClass
{
    /// <summary>
    /// The known class that a section names: in full, by its last part, or without its ending (<c>TimeBased</c>). Null if it
    /// names
    /// none, or an unknown one, which is an error.
    /// </summary>
    public static string? Of(PluginSettings? section, string package, params string[] known)
    {
        if ((section?.Node.Class ?? section?.Node.Text) is not { Length: > 0 } name)
        {
            return null;
        }

        string[] endings = ["", "RollingPolicy", "TriggeringPolicy", "Discriminator"];
        string last = name.StartsWith(package, StringComparison.Ordinal) ? name[package.Length..] : name;
        string? found = Array.Find(known, one => endings.Any(end => one.Equals(last + end, StringComparison.OrdinalIgnoreCase)));
        if (found is null)
        {
            section!.SkipRest();
            section.Error(null, $"{section.Title} names the unknown class {ConfigReport.Quote(name)}. "
                + $"Known here: {string.Join(", ", known)}.");
        }

        return found;
    }
}
