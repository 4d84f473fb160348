using System.Data.Common;
using System.Text.RegularExpressions;

namespace Springwood.Logging.Shipping;

/// <summary>Turns the JDBC settings of a file that Java shares into an ADO.NET provider and connection string.</summary>
internal static partial class JdbcUrl
{
    private static readonly Dictionary<string, string> Options = new(StringComparer.OrdinalIgnoreCase)
    {
        ["user"] = "User ID",
        ["password"] = "Password",
        ["databaseName"] = "Database",
        ["currentSchema"] = "Search Path",
        ["applicationName"] = "Application Name",
        ["sslRootCert"] = "Root Certificate",
        ["encrypt"] = "Encrypt",
        ["trustServerCertificate"] = "TrustServerCertificate",
        ["integratedSecurity"] = "Integrated Security",
    };

    // HikariCP's, c3p0's and DBCP's.
    private static readonly string[] PoolSettings =
    [
        "poolName", "maximumPoolSize", "minimumIdle", "idleTimeout", "maxLifetime", "maxPoolSize", "minPoolSize",
        "initialPoolSize", "maxIdleTime", "initialSize", "maxActive", "maxTotal", "maxIdle", "minIdle",
    ];

    public static (string Provider, string ConnectionString)? Read(PluginSettings settings)
    {
        string setting = settings.Has("jdbcUrl") ? "jdbcUrl" : "url";
        if ((settings.Text(setting) ?? UrlOfBean(settings)) is not { } url)
        {
            return null;
        }

        settings.Ignore("driverClass", "the URL names the database");
        settings.Ignore("driverClassName", "the URL names the database");
        Array.ForEach(PoolSettings, name => settings.Ignore(name, "the appender keeps one connection"));
        var (user, password) = (settings.Text("user") ?? settings.Text("username"), settings.Text("password"));
        settings.Conceal(password);
        var pairs = new DbConnectionStringBuilder();
        if (url.StartsWith("jdbc:sqlite:", StringComparison.OrdinalIgnoreCase))
        {
            pairs["Data Source"] = url["jdbc:sqlite:".Length..];
            return ("Microsoft.Data.Sqlite", pairs.ConnectionString);
        }

        if (ServerUrl().Match(url) is not { Success: true, Groups: var parts })
        {
            // Not quoted, since a URL may hold a password.
            settings.Error(setting, $"the JDBC URL of {settings.Title} is not one for one server of PostgreSQL, MySQL, MariaDB, "
                + "SQL Server or SQLite. Give an ADO.NET \"provider\" and \"connectionString\" in its place.");
            return ("Npgsql", "");
        }

        string kind = parts["kind"].Value.ToUpperInvariant();
        bool isSqlServer = kind == "SQLSERVER";
        Set("Server", parts["host"].Value + (isSqlServer && parts["port"].Success ? $",{parts["port"].Value}" : ""));
        Set("Port", isSqlServer ? null : parts["port"].Value);
        Set("Database", Uri.UnescapeDataString(parts["database"].Value));
        Set("User ID", user);
        Set("Password", password);
        var options = parts["options"].Value.Split(isSqlServer ? ';' : '&', StringSplitOptions.RemoveEmptyEntries)
            .Select(option => option.Split('=', 2)).ToList();
        if (kind == "MYSQL")
        {
            Set("SSL Mode", TakeOlderSslMode(options));
        }

        foreach (string[] option in options)
        {
            string value = isSqlServer ? option[^1] : Uri.UnescapeDataString(option[^1]);
            if (SslMode(option[0], value, kind == "POSTGRESQL") is { } mode)
            {
                Set("SSL Mode", mode);
            }
            else if (Options.TryGetValue(option[0], out string? name))
            {
                Set(name, value);
            }
            else
            {
                settings.Warn(setting, $"the JDBC option \"{option[0]}\" of {settings.Title} is passed over. "
                    + "If it matters, give an ADO.NET \"provider\" and \"connectionString\".");
            }
        }

        return (isSqlServer ? "Microsoft.Data.SqlClient" : kind == "POSTGRESQL" ? "Npgsql" : "MySqlConnector",
            pairs.ConnectionString);

        void Set(string name, string? value)
        {
            if (!string.IsNullOrEmpty(value))
            {
                pairs[name] = value;
            }
        }
    }

    /// <summary>A driver's own data source has the parts of the URL as properties, and its class names the database.</summary>
    private static string? UrlOfBean(PluginSettings settings)
    {
        string? kind = settings.Node.Class?.Split('.') switch
        {
            ["org", "postgresql", ..] => "postgresql",
            ["com", "mysql", ..] or ["org", "mariadb", ..] => "mysql",
            ["com", "microsoft", "sqlserver", ..] => "sqlserver",
            _ => null,
        };
        if (kind is null)
        {
            return null;
        }

        string? port = settings.Text("portNumber") ?? settings.Text("port");
        string database = settings.Text("databaseName") ?? "";
        return $"jdbc:{kind}://{settings.Text("serverName") ?? "localhost"}{(port is null ? "" : ":")}{port}"
            + $"/{Uri.EscapeDataString(database)}";
    }

    /// <summary>The mode that MySQL's Connector/J makes of its three older options. An <c>sslMode</c> overrides it.</summary>
    private static string? TakeOlderSslMode(List<string[]> options)
    {
        return (Take("useSSL"), Take("requireSSL"), Take("verifyServerCertificate")) switch
        {
            (false, _, _) => "None",
            (_, _, true) => "VerifyCA",
            (_, true, _) => "Required",
            (true, _, _) => "Preferred",
            _ => null,
        };

        bool? Take(string name)
        {
            bool IsIt(string[] option) => option[0].Equals(name, StringComparison.OrdinalIgnoreCase);

            string? value = options.FindLast(IsIt)?[^1].ToUpperInvariant();
            options.RemoveAll(IsIt);
            return value is null ? null : value is not ("FALSE" or "NO");
        }
    }

    private static string? SslMode(string name, string value, bool isPostgres) =>
        (name.ToUpperInvariant(), value.ToUpperInvariant()) switch
        {
            ("SSL" or "USESSL", "FALSE") or ("SSLMODE", "DISABLE" or "DISABLED") => isPostgres ? "Disable" : "None",
            ("SSL" or "USESSL", _) or ("SSLMODE", "VERIFY_IDENTITY") => "VerifyFull",
            ("SSLMODE", "TRUST") => "Required",
            ("SSLMODE", _) => value.Replace("-", "").Replace("_", ""),
            _ => null,
        };

    [GeneratedRegex(
        @"\Ajdbc:(?<kind>postgresql|mysql|mariadb|sqlserver)://(?<host>\[[^\]]+\]|[^:/?;,@]+)(:(?<port>\d+))?"
        + @"(/(?<database>[^?]*))?([?;](?<options>.*))?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex ServerUrl();
}
