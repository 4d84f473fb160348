namespace Springwood.Logging.Layouts;

/// <summary>
/// Reads logstash-logback-encoder's Jackson decorators. One that cannot be honoured is an error, as it may hide secrets.
/// </summary>
internal static class JsonDecorators
{
    private static readonly string[] Settings = ["decorator", "jsonGeneratorDecorator", "jsonFactoryDecorator"];

    /// <summary>What rewrites each finished object, or null if nothing does.</summary>
    public static JsonRewriter? Read(PluginSettings encoder)
    {
        var masks = new JsonMasks();
        bool isPretty = false;
        ReadAll(encoder);
        return isPretty || !masks.IsEmpty ? new JsonRewriter(masks, isPretty) : null;

        void ReadAll(PluginSettings owner)
        {
            foreach (var decorator in Settings.SelectMany(owner.Sections))
            {
                string name = decorator.Node.Class ?? decorator.Node.Text ?? "";
                switch (ShortName(name))
                {
                    case "MASKING":
                        masks.Read(decorator);
                        break;
                    case "PRETTYPRINTING":
                        isPretty = true;
                        break;
                    case "COMPOSITE":
                        ReadAll(decorator);
                        break;
                    case "FEATURE" or "CHARACTERESCAPES" or "ESCAPENONASCII" or "STREAMWRITEFEATURE" or "JSONWRITEFEATURE":
                        decorator.SkipRest();
                        decorator.Warn(null, $"{decorator.Title} has no effect, since Jackson is not used. Remove it.");
                        break;
                    case "NULL":
                        break;
                    default:
                        decorator.SkipRest();
                        decorator.Error(
                            null, $"{decorator.Title} names the unknown class {ConfigReport.Quote(name)}. Jackson is not "
                            + "used. Known here: MaskingJsonGeneratorDecorator, "
                            + "PrettyPrintingJsonGeneratorDecorator and their composite.");
                        break;
                }
            }
        }
    }

    // A team's own class of the same last name would mask by rules that are not in the file.
    private static string ShortName(string name) =>
        name.Contains('.') && !name.StartsWith("net.logstash.logback.", StringComparison.Ordinal)
            ? ""
            : name.Split('.')[^1].ToUpperInvariant().Replace("JSONGENERATOR", "").Replace("JSONFACTORY", "")
            .Replace("DECORATOR", "");
}
