namespace Springwood.Values;

/// <summary>The attributes that make a value secret.</summary>
internal static class SecretMarks
{
    public const string Mask = "***";

    private const string Classification = "Microsoft.Extensions.Compliance.Classification.";

    public static SecretAttribute Plain { get; } = new();

    /// <summary>
    /// Redacts a value of one of Microsoft's data classifications; null if it has no redactor. The newest host sets it.
    /// </summary>
    public static Func<Attribute, string, string?>? Redactor { get; set; }

    public static Attribute? Find(IEnumerable<object> attributes) => (Attribute?)attributes.FirstOrDefault(IsMark);

    // By name, so that this assembly needs no reference to Microsoft's.
    private static bool IsMark(object attribute)
    {
        for (var type = attribute.GetType(); type is not null
            && type.FullName != Classification + "NoDataClassificationAttribute"; type = type.BaseType)
        {
            if (type == typeof(SecretAttribute) || type.FullName == Classification + "DataClassificationAttribute")
            {
                return true;
            }
        }

        return false;
    }
}
