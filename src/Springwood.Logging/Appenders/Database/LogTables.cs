using System.Data;

namespace Springwood.Logging.Shipping;

/// <summary>One way to keep events in a database. It is a stored format: a later release may only add to it.</summary>
internal abstract class LogTables
{
    public abstract string Description { get; }

    /// <summary>The tables, each after those that it refers to.</summary>
    public abstract LogTable[] For(Dialect dialect);

    /// <summary>Inserts events into what <see cref="For"/> gave, inside the session's transaction.</summary>
    public abstract void Insert(DatabaseSession session, LogTable[] tables, List<StoredEvent> events);

    protected static string? Fit(string? text, int length) =>
        text is null ? null : Cutting.ToLength(DatabaseSession.Clean(text)!, length);
}

/// <summary>A table: the columns that an insert fills, and the rest of its definition.</summary>
internal sealed record LogTable(string Name, LogColumn[] Columns, string Rest)
{
    /// <summary>The statements that follow the definition of a new table.</summary>
    public string[] Indexes { get; init; } = [];

    public string ColumnNames => string.Join(", ", Columns.Select(column => column.Name));

    public string Definition => $"CREATE TABLE {Name} ({string.Concat(Columns.Select(c => $"{c.Name} {c.Definition}, "))}{Rest})";
}

internal sealed record LogColumn(string Name, string Definition, DbType Type = DbType.String);
