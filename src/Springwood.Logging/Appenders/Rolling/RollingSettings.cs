namespace Springwood.Logging.Appenders;

/// <summary>Reads a rolling appender: logback's policies, or for short their settings on the appender itself.</summary>
internal sealed class RollingSettings
{
    private const string Package = "ch.qos.logback.core.rolling.";
    private const string TimeBased = "TimeBasedRollingPolicy";
    private const string SizeAndTime = "SizeAndTimeBasedRollingPolicy";
    private const string Window = "FixedWindowRollingPolicy";
    private const string SizeBased = "SizeBasedTriggeringPolicy";
    private const string DefaultNaming = "DefaultTimeBasedFileNamingAndTriggeringPolicy";
    private const string SizeNaming = "SizeAndTimeBasedFNATP";
    private const string LongSizeNaming = "SizeAndTimeBasedFileNamingAndTriggeringPolicy";
    private const string PatternName = "fileNamePattern";
    private const long DefaultSize = 10 * 1024 * 1024;
    private const long NoSize = long.MaxValue;
    private const int WidestWindow = 20;

    private readonly PluginSettings _appender;
    private readonly PluginSettings _policy;
    private readonly PluginSettings? _trigger;
    private readonly PluginSettings? _naming;
    private readonly string? _kind;
    private readonly bool _hasUnknownClass;
    private readonly bool _isSizedByPolicy;
    private string? _file;

    private RollingSettings(PluginSettings appender)
    {
        int errors = appender.Binding.Report.Errors;
        _appender = appender;
        _policy = appender.Section("rollingPolicy") ?? appender;
        _trigger = appender.Section("triggeringPolicy") ?? _policy.Section("triggeringPolicy");
        _kind = _policy == appender ? null : KnownClass.Of(_policy, Package, TimeBased, SizeAndTime, Window);
        if (KnownClass.Of(_trigger, Package, SizeBased, TimeBased, SizeAndTime, SizeNaming, LongSizeNaming)
            is (TimeBased or SizeAndTime) and string kind && _policy == appender)
        {
            (_policy, _trigger, _kind) = (_trigger!, null, kind);
        }

        _naming = _policy.Section("timeBasedFileNamingAndTriggeringPolicy");
        string? naming = KnownClass.Of(_naming, Package, SizeNaming, LongSizeNaming, DefaultNaming);
        _isSizedByPolicy = _kind == SizeAndTime;
        _kind = _kind == TimeBased && naming is not (null or DefaultNaming) ? SizeAndTime : _kind;
        _hasUnknownClass = appender.Binding.Report.Errors > errors;
        _file = appender.Text("file") is { Length: > 0 } file ? FileOutput.FullPath(appender, file) : null;
    }

    private string Title => _appender.Title;

    private bool HasSize => Owner("maxFileSize").Has("maxFileSize") || _trigger is not null;

    public static Appender Create(PluginSettings settings)
    {
        var stream = StreamSettings.Read(settings, DefaultPatterns.File);
        bool isPrudent = settings.Flag("prudent", false);
        if (!settings.Flag("append", true))
        {
            settings.Warn("append", $"{settings.Title} rolls, so it always appends. Remove \"append\".");
        }

        var rolling = new RollingSettings(settings);
        if (rolling.Read(stream, isPrudent) is { } output)
        {
            return new StreamAppender(output, stream);
        }

        // Binding goes on after an error, to find the next; the pipeline never runs.
        if (rolling._hasUnknownClass)
        {
            rolling.Sections().ForEach(section => section.SkipRest());
        }

        Array.ForEach(
            ["maxHistory", "totalSizeCap", "cleanHistoryOnStart", "minIndex", "maxIndex", "compress"],
            name => rolling.Owner(name).Text(name));
        return new NopAppender();
    }

    private List<PluginSettings> Sections() => [.. new[] { _naming, _trigger, _policy, _appender }.OfType<PluginSettings>()];

    /// <summary>
    /// The section that has a setting. One in the wrong section, which logback would pass over, counts if the right one lacks it.
    /// </summary>
    private PluginSettings Owner(string name) => (name != "maxFileSize" || _isSizedByPolicy) && _policy.Has(name)
        ? _policy
        : Sections().Find(section => section.Has(name)) ?? _policy;

    private RollingOutput? Read(StreamSettings stream, bool isPrudent)
    {
        Owner("checkIncrement").Ignore("checkIncrement", "the size is known at each event");
        long maxSize = (Owner("maxFileSize") is var owner && owner.Has("maxFileSize") ? owner : _trigger ?? _naming ?? _policy)
            .Size("maxFileSize", _trigger is null ? NoSize : DefaultSize);
        if (maxSize == 0)
        {
            owner.Error("maxFileSize", $"\"maxFileSize\" of {Title} must be above 0. Leave it out for no limit.");
        }

        if (_hasUnknownClass || ReadPattern(maxSize) is not { } pattern)
        {
            return null;
        }

        bool isWindow = _kind == Window || (_kind is null && pattern.HasIndex && pattern.Primary is null);
        if (isWindow && pattern is { Period: not null, HasIndex: true })
        {
            (isWindow, maxSize) = (false, maxSize == NoSize ? DefaultSize : maxSize);
            Array.ForEach(["minIndex", "maxIndex"], name => Owner(name).Text(name));
            Owner(PatternName).Warn(PatternName, $"a {Window} takes no date, so {Title} rolls by time and by size, and keeps "
                + $"archives by \"maxHistory\", not \"maxIndex\". Remove %d, or use a {SizeAndTime}.");
        }

        if (_file?.Contains("%d{", StringComparison.Ordinal) == true)
        {
            _appender.Warn("file", $"the file of {Title} has a %d, which stays as it is. Remove \"file\", and the "
                + $"{PatternName} names the active file.");
        }

        if (isPrudent && _kind is (TimeBased or SizeAndTime) && _file is not null)
        {
            _appender.Warn("file", $"{Title} is prudent, so as in logback its pattern names the active file. Remove \"file\".");
            _file = null;
        }

        IArchiveScheme? archives = isWindow ? ReadWindow(pattern, ref maxSize) : ReadDated(pattern, maxSize);
        if (archives is not null && _file is not null && pattern.Matches(_file))
        {
            _appender.Error("file", $"the file of {Title} has the name of one of its archives. Rename it, or remove \"file\".");
        }

        return archives is null ? null : new RollingOutput(
            new FileOutput(_file ?? "", stream.LineEnd, appends: true, isPrudent),
            hasFixedName: _file is not null,
            new RolloverTrigger(isWindow ? null : pattern.Period, maxSize),
            archives,
            cleansOnStart: !isWindow && Owner("cleanHistoryOnStart").Flag("cleanHistoryOnStart", false));
    }

    private ArchivePattern? ReadPattern(long maxSize)
    {
        var owner = Owner(PatternName);
        string? text = owner.Text(PatternName);
        if (string.IsNullOrEmpty(text) && (_file is null || _kind is not null))
        {
            owner.Error(PatternName, _kind is null ? $"{Title} needs a \"file\"." : $"{owner.Title} needs a \"{PatternName}\".");
            return null;
        }

        if (string.IsNullOrEmpty(text))
        {
            string file = _file!.Replace("%", "%%", StringComparison.Ordinal);
            text =
                $"{Path.ChangeExtension(file, null)}.%d{{yyyy-MM-dd}}{(maxSize == NoSize ? "" : ".%i")}{Path.GetExtension(file)}";
        }
        else if (text.EndsWith(".xz", StringComparison.Ordinal))
        {
            owner.Warn(PatternName, $"{Title} cannot write .xz, so its archives are .gz. End the pattern in .gz or .zip.");
            text = Path.ChangeExtension(text, ".gz");
        }

        try
        {
            var pattern = ArchivePattern.Parse(text, _appender.Layouts.Zone);
            return Owner("compress").Flag("compress", false) && pattern.Extension.Length == 0
                ? ArchivePattern.Parse(text + ".gz", _appender.Layouts.Zone)
                : pattern;
        }
        catch (PatternException exception)
        {
            owner.ErrorInText(PatternName, exception.Position, $"bad {PatternName} in {Title}: {exception.Message}");
            return null;
        }
    }

    private DatedArchives? ReadDated(ArchivePattern pattern, long maxSize)
    {
        string? mistake =
            pattern.Period is null
                ? $"the {PatternName} of {Title} has no date to set its period. Add %d{{yyyy-MM-dd}}, without \"aux\"."
            : _kind == SizeAndTime && !pattern.HasIndex
                ? $"{Title} rolls by size too, so its {PatternName} needs an index. Add %i."
            : _kind == SizeAndTime && !HasSize ? $"{Title} needs a \"maxFileSize\", or else a {TimeBased}."
            : null;
        if (mistake is not null)
        {
            Owner(PatternName).Error(PatternName, mistake);
            return null;
        }

        if (_kind == TimeBased && maxSize != NoSize)
        {
            (_trigger ?? Owner("maxFileSize")).Warn("maxFileSize", $"{Title} rolls by time and by size, as was meant, but "
                + $"logback cannot with a {TimeBased}. Use a {SizeAndTime} with \"maxFileSize\" and %i in its {PatternName}.");
        }
        else if (!HasSize && maxSize == NoSize && pattern.HasIndex)
        {
            Owner(PatternName).Warn(PatternName, $"{Title} has %i but no size to roll at. Remove %i, or use a {SizeAndTime}.");
        }

        if (pattern.Tokens.OfType<ArchivePattern.Date>().First(date => !date.IsAuxiliary) != pattern.Primary)
        {
            Owner(PatternName).Warn(
                PatternName, $"{Title} rolls by its finest %d, but logback would by the first. Add \", aux\" to the others.");
        }

        if (pattern.RepeatsAfter is { } span)
        {
            Owner(PatternName).Warn(PatternName, $"the {PatternName} of {Title} gives the same name again after {span}, so "
                + "periods share it. Check its letters: yyyy-MM-dd is the day, HH the hour and mm the minute.");
        }

        return new DatedArchives(pattern, _file, maxSize, ReadRetention(maxSize));
    }

    private Retention ReadRetention(long maxSize)
    {
        var owner = Owner("totalSizeCap");
        var retention = new Retention(Owner("maxHistory").Number("maxHistory", 0), owner.Size("totalSizeCap", 0));
        if (retention is { TotalSizeCap: > 0, MaxHistory: 0 } && _kind is not null)
        {
            owner.Warn(
                "totalSizeCap", $"\"totalSizeCap\" of {Title} applies here, but logback ignores it. Add a \"maxHistory\".");
        }

        if (retention.TotalSizeCap > 0 && retention.TotalSizeCap < maxSize && maxSize != NoSize)
        {
            owner.Warn("totalSizeCap", $"\"totalSizeCap\" of {Title} is below its \"maxFileSize\", so an archive may be deleted "
                + "as soon as it is made. Raise the cap.");
        }

        return retention;
    }

    private WindowArchives? ReadWindow(ArchivePattern pattern, ref long maxSize)
    {
        string? mistake = _file is null ? $"{Title} keeps a fixed window of archives, so it needs a \"file\"."
            : !pattern.HasIndex ? $"the {PatternName} of {Title} needs an index. Add %i."
            : pattern.Tokens.Any(token => token is ArchivePattern.Date)
                ? $"a {Window} takes no date. Remove %d, or use a {SizeAndTime}."
            : null;
        if (mistake is not null)
        {
            Owner(PatternName).Error(PatternName, mistake);
            return null;
        }

        if (maxSize == NoSize && _kind is not null)
        {
            _policy.Warn(null, $"{Title} has no \"triggeringPolicy\", so it rolls at 10MB. Add a {SizeBased}.");
        }

        maxSize = maxSize == NoSize ? DefaultSize : maxSize;
        int min = Owner("minIndex").Number("minIndex", 1, 0, 1_000_000);
        int wanted = Owner("maxIndex").Number("maxIndex", 7);
        int max = Math.Clamp(wanted, min, min + WidestWindow);
        if (max != wanted)
        {
            Owner("maxIndex").Warn(
                "maxIndex", $"\"maxIndex\" of {Title} must be from {min} to {min + WidestWindow}, so as in logback it is {max}.");
        }

        return new WindowArchives(pattern, _file!, min, max);
    }
}
