using System.Globalization;
using System.Text.RegularExpressions;

namespace Springwood.Logging.Appenders;

/// <summary>A file whose name has the shape of an archive's.</summary>
/// <param name="Path">The file.</param>
/// <param name="Name">Its path without the ending of compression.</param>
/// <param name="Index">Its index.</param>
/// <param name="Fields">The parts of its name.</param>
internal sealed record Archive(string Path, string Name, int Index, GroupCollection Fields)
{
    public bool IsCompressed => Path.Length > Name.Length;
}

/// <summary>
/// Finds the files that a pattern has named, however old, and reads their dates back. It passes over all others.
/// </summary>
internal sealed class ArchiveFinder
{
    private const RegexOptions Options = RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private readonly ArchivePattern _pattern;
    private readonly Regex _whole;
    private readonly Regex[] _folders;

    public ArchiveFinder(ArchivePattern pattern)
    {
        _pattern = pattern;
        _whole = new Regex($@"^(?<name>{Escape(pattern.Root)}{Shape(captures: true)})({Escape(pattern.Extension)})?\z", Options);
        _folders = [.. Shape(captures: false).Split('/').SkipLast(1).Select(folder => new Regex($@"^{folder}\z", Options))];
    }

    public List<Archive> List()
    {
        IEnumerable<string> folders = FileStore.Expand(Path.TrimEndingDirectorySeparator(_pattern.Root));
        foreach (var shape in _folders)
        {
            folders = folders
                .SelectMany(f => Entries(f, Directory.GetDirectories))
                .Where(f => shape.IsMatch(Path.GetFileName(f)));
        }

        return [.. folders.SelectMany(folder => Entries(folder, Directory.GetFiles)).Select(Read).OfType<Archive>()];
    }

    public Archive? Read(string path)
    {
        var match = _whole.Match(path.Replace('\\', '/'));
        path = Path.GetFullPath(path);
        int index = Number(match.Groups, "index") ?? (Number(match.Groups, "part") ?? 1) - 1;
        int ending = match.Length - match.Groups["name"].Length;
        return match.Success ? new Archive(path, path[..^ending], index, match.Groups) : null;
    }

    /// <summary>
    /// A moment at which the pattern gives the archive's name, or null if there is none. Of several, as for a name without a
    /// year,
    /// it is the latest that is not in the future.
    /// </summary>
    public long? MomentOf(Archive archive, long now)
    {
        var (period, fields) = (_pattern.Period!, archive.Fields);
        var latest = period.LocalTime(now).Date;
        int? year = Number(fields, "y") ?? Number(fields, "Y");
        year += year < 100 ? latest.Year / 100 * 100 : 0;
        if (year is < 1900 or > 9000)
        {
            return null;
        }

        // A week's year may be the next or the last.
        var last = year is null
            ? period.LocalTime(File.GetLastWriteTimeUtc(archive.Path).Ticks).Date
            : new DateTime(year.Value + 1, 1, 7);
        var (month, day, hour) = (Number(fields, "M"), Number(fields, "d"), Number(fields, "H"));
        var time = new TimeSpan(0, 0, Number(fields, "m") ?? 0, Number(fields, "s") ?? 0, Number(fields, "S") ?? 0);
        int[] hours =
            hour is not null ? [hour.Value] : period.Unit < DateUnit.Day ? [.. Enumerable.Range(0, 24).Reverse()] : [12];
        var moments =
            from back in Enumerable.Range(0, 380)
            let date = (last < latest ? last : latest).AddDays(-back)
            where date.Month == (month ?? date.Month) && date.Day == (day ?? date.Day)
            from h in hours
            from moment in period.MomentsOf(date.AddHours(h) + time)
            where Gives(moment, fields)
            select (long?)moment;
        return moments.FirstOrDefault();
    }

    private static int? Number(GroupCollection fields, string name) =>
        fields[name].Success ? int.Parse(fields[name].ValueSpan, CultureInfo.InvariantCulture) : null;

    // In the template of a sifting appender, the key stands for any value.
    private static string Escape(string text) =>
        Regex.Escape(text).Replace(ConfigNode.SiftedValue, @"[^\x2F]+", StringComparison.Ordinal);

    private static string[] Entries(string folder, Func<string, string[]> list)
    {
        try
        {
            return list(folder);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // A folder that is missing or closed to us has no archive that we could use.
            return [];
        }
    }

    private bool Gives(long moment, GroupCollection fields) => _pattern.Tokens.Index().All(token =>
        token.Item is not ArchivePattern.Date { IsAuxiliary: false } date
        || date.Format.Format(new DateTimeOffset(moment, TimeSpan.Zero)) == fields[$"date{token.Index}"].Value);

    private string Shape(bool captures)
    {
        string Group(string name, string shape) => captures ? $"(?<{name}>{shape})" : shape;

        string FieldShape(DateField field, DateFormat format)
        {
            if (!field.IsNumeric)
            {
                return field.IsLiteral ? Escape(field.Text) : ".{1,40}?";
            }

            int most = field.Letter switch
            {
                'y' or 'Y' when field.Count != 2 => 4,
                'D' => 3,
                'S' => 1,
                _ => 2,
            };
            string digits = $"[0-9]{{{(most == 4 ? Math.Max(field.Count, 4) : field.Count)},{Math.Max(field.Count, most)}}}";
            bool tellsPeriod = field.Unit >= _pattern.Period?.Unit
                && format.Zone.Id == _pattern.Period.Zone.Id && field.Count <= 4;
            return tellsPeriod ? Group(field.Letter.ToString(), digits) : digits;
        }

        return string.Concat(_pattern.Tokens.Select((token, at) => token switch
        {
            ArchivePattern.Date date =>
                Group($"date{at}", string.Concat(date.Format.Fields.Select(f => FieldShape(f, date.Format)))),
            ArchivePattern.Index => Group("index", "0*[0-9]{1,9}"),
            ArchivePattern.Part => $"({ArchivePattern.PartMark}{Group("part", "[1-9][0-9]{0,8}")})?",
            _ => Escape(((ArchivePattern.Literal)token).Text),
        }));
    }
}
