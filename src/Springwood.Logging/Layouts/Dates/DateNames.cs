using System.Globalization;
using System.Text;

namespace Springwood.Logging.Layouts;

/// <summary>The names of months, days and half days in one language, as UTF-8.</summary>
internal sealed class DateNames(DateTimeFormatInfo names)
{
    /// <summary>The invariant culture's names are those of US English.</summary>
    public static DateNames English { get; } = new(DateTimeFormatInfo.InvariantInfo);

    public byte[][] Months { get; } = Encode(names.MonthGenitiveNames);

    public byte[][] ShortMonths { get; } = Encode(names.AbbreviatedMonthGenitiveNames);

    public byte[][] Days { get; } = Encode(names.DayNames);

    public byte[][] ShortDays { get; } = Encode(names.AbbreviatedDayNames);

    public byte[][] HalfDays { get; } = Encode([names.AMDesignator, names.PMDesignator]);

    public int MaxLength => new[] { Months, ShortMonths, Days, ShortDays, HalfDays }.SelectMany(names => names)
        .Aggregate((longest, name) => name.Length > longest.Length ? name : longest).Length;

    private static byte[][] Encode(string[] texts) => Array.ConvertAll(texts, Encoding.UTF8.GetBytes);
}
