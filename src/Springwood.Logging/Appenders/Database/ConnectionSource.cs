using System.Data.Common;
using Springwood.CompilerServices;

namespace Springwood.Logging.Shipping;

/// <summary>Where a database appender gets its connection: a data source, or a provider and a connection string.</summary>
internal sealed record ConnectionSource(string Description, Func<DbConnection> Create)
{
    private static readonly ConnectionSource None = new("a database", () => throw new InvalidOperationException());

    /// <summary>Null if it must wait for the container.</summary>
    public static ConnectionSource? Read(PluginSettings settings)
    {
        if (settings.Node.Child("dataSource")?.Instance is DbDataSource given)
        {
            settings.Find("dataSource");
            return Of(given, settings);
        }

        var group = settings.Section("connectionSource");
        group?.KnownClass("DriverManagerConnectionSource", "DataSourceConnectionSource", "JNDIConnectionSource");
        group?.Ignore("jndiLocation", "the DbDataSource comes from the container");
        settings.Ignore("sqlDialect", "the dialect is detected, or named in \"dialect\"");
        var owner = group?.Section("dataSource") ?? group ?? settings;
        string? provider = owner.Text("provider");
        string? text = owner.Text("connectionString");
        if (text is null && JdbcUrl.Read(owner) is var (jdbcProvider, translated))
        {
            (provider, text) = (provider ?? jdbcProvider, translated);
        }

        return text is null ? FromContainer(settings) : FromProvider(owner, provider, text);
    }

    private static ConnectionSource Of(DbDataSource source, PluginSettings settings)
    {
        TryConceal(source.ConnectionString, settings);
        return new(source.GetType().Name, source.CreateConnection);
    }

    private static ConnectionSource? FromContainer(PluginSettings settings)
    {
        string? key = settings.Text("dataSourceKey");
        if (settings.Binding.IsCheck || settings.Binding.MustWaitForServices(settings))
        {
            return settings.Binding.IsCheck ? None with { Description = "the container's DbDataSource" } : null;
        }

        var source = key is null ? settings.OptionalService<DbDataSource>() : settings.KeyedService<DbDataSource>(key, true);
        if (source is null)
        {
            settings.Error(null, $"{settings.Title} needs a \"provider\" and a \"connectionString\", or a DbDataSource"
                + $"{(key is null ? "" : $" with the key \"{key}\"")} in the container.");
        }

        return source is null ? None : Of(source, settings);
    }

    private static ConnectionSource FromProvider(PluginSettings settings, string? provider, string text)
    {
        if (!TryConceal(text, settings))
        {
            settings.Error("connectionString", $"the \"connectionString\" of {settings.Title} must be Name=value pairs, "
                + "with semicolons between them.");
        }

        if (string.IsNullOrEmpty(provider))
        {
            settings.Error(null, $"{settings.Title} needs a \"provider\", such as Npgsql or Microsoft.Data.Sqlite.");
            return None;
        }

        // The tool has no driver, whichever the application has.
        var factory = Providers.Find(provider);
        if (factory is null && !settings.Binding.IsCheck)
        {
            settings.Error("provider", $"{settings.Title} finds no ADO.NET provider \"{provider}\". Add its package to the "
                + $"application, and if that is not enough, call DbProviderFactories.RegisterFactory(\"{provider}\", …) first.");
        }

        return new(provider, () =>
        {
            var connection = factory!.CreateConnection()!;
            connection.ConnectionString = text;
            return connection;
        });
    }

    private static bool TryConceal(string text, PluginSettings settings)
    {
        settings.Conceal(text);
        try
        {
            var pairs = new DbConnectionStringBuilder { ConnectionString = text };
            foreach (string key in pairs.Keys.Cast<string>().Where(Credentials.IsSecretName))
            {
                settings.Conceal(pairs[key] as string);
            }

            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
