using System.Text.RegularExpressions;

namespace Springwood.Logging.Shipping;

/// <summary>Reads the settings of the two database appenders.</summary>
internal static partial class DatabaseAppenders
{
    /// <summary>One table, with the context as JSON.</summary>
    public static Appender Json(PluginSettings settings)
    {
        var delivery = DeliverySettings.Read(settings);
        string table = CheckName(settings, "table", settings.Text("table") ?? "log_event");

        // In the record and not at the insert, since a spool may be sent by the next process.
        var properties = new Dictionary<string, string>(settings.Layouts.ContextProperties);
        properties.TryAdd("service", settings.Layouts.Service);
        properties.TryAdd("instance", settings.Layouts.Instance);
        var format = new EventFormat(RecordFormat.ReadEventSize(settings, RecordFormat.UsualEventSize), properties);
        return Create(settings, delivery, new JsonTable(table), format, settings.Flag("searchable", true) ? table : null);
    }

    /// <summary>Logback's three tables.</summary>
    public static Appender Logback(PluginSettings settings)
    {
        var delivery = DeliverySettings.Read(settings);
        var names = settings.Section("dbNameResolver");
        names?.KnownClass("DefaultDBNameResolver", "SimpleDBNameResolver");
        var (prefix, suffix) = ((names ?? settings).Text("tableNamePrefix"), (names ?? settings).Text("tableNameSuffix"));
        CheckName(names ?? settings, "tableNamePrefix", $"{prefix}logging_event{suffix}");

        // These tables have no column for an id, so it costs a row. Without a spool, repeats are too rare for that.
        string? idKey = RecordFormat.ReadIdField(settings, delivery.SpoolFolder is null ? null : RecordId.Field);
        return Create(
            settings, delivery, new LogbackTables(prefix, suffix, idKey), RecordFormat.Events(settings), searchedTable: null);
    }

    private static Appender Create(
        PluginSettings settings, DeliverySettings delivery, LogTables tables, RecordFormat format, string? searchedTable)
    {
        var source = ConnectionSource.Read(settings);
        var dialect = settings.Choice("dialect", Dialect.Auto);
        bool createsTables = settings.Flag("createTables", false);
        return source is null ? new NopAppender() : new ReadyShippingAppender(
            $"{tables.Description} in {source.Description}",
            delivery,
            format,
            () => new DatabaseTransport(source.Create, tables, dialect, createsTables, delivery))
        {
            Store = searchedTable is null ? null : new TableStore(searchedTable, dialect, source.Create),
        };
    }

    // A table's name is the only text that goes into SQL.
    private static string CheckName(PluginSettings settings, string setting, string name)
    {
        if (!TableName().IsMatch(name))
        {
            settings.Error(setting, $"{ConfigReport.Quote(name)} is no table name for {settings.Title}. "
                + "Use letters, digits and underscores, and a dot after a schema.");
        }

        return name;
    }

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_]*(\.[A-Za-z_][A-Za-z0-9_]*){0,2}\z")]
    private static partial Regex TableName();
}
