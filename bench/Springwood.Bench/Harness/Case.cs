namespace Springwood.Bench.Harness;

/// <summary>One piece of work, and those who do it.</summary>
internal sealed record Case(string Id, Row[] Rows, Contender[] Contenders)
{
    /// <summary>A case with one row: nanoseconds and bytes for each operation.</summary>
    public Case(string id, string title, params Contender[] contenders)
        : this(id, [new Row(title, Sample.Time, Sample.Bytes)], contenders)
    {
    }

    /// <summary>What is done once, before any contender runs.</summary>
    public Action? Prepare { get; init; }
}

/// <summary>A row of a table. Its ratio is of the first figure.</summary>
internal sealed record Row(string Title, string Figure, string? Beside = null, bool MoreIsBetter = false);

/// <summary>One column. It is measured in a process of its own.</summary>
internal sealed record Contender(string Name, Func<Sample> Measure)
{
    public const string Ours = "Springwood";

    /// <summary>A floor shows what the work costs with no library. It is no peer.</summary>
    public bool IsFloor { get; init; }
}

/// <summary>The figures of one measurement, by name.</summary>
internal sealed class Sample : Dictionary<string, double>
{
    public const string Time = "ns";
    public const string Bytes = "B";
}

/// <summary>The medians of a case, by contender.</summary>
internal sealed record Result(Case Case, Dictionary<string, Sample> Medians);
