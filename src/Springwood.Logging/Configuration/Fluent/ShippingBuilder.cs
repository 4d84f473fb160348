namespace Springwood;

/// <summary>An appender of a <see cref="LogBuilder"/> that sends to another system.</summary>
public class ShippingBuilder : AppenderBuilder
{
    internal ShippingBuilder(string name, string className)
        : base(name, className)
    {
    }

    /// <summary>Keeps unsent events in a folder, where they outlast an outage, a restart and a kill.</summary>
    public ShippingBuilder Spool(string folder, long maxBytes = 1L << 30) =>
        this.Set("spool", folder).Set("maxSpoolSize", maxBytes);

    /// <summary>Sends when so many events wait, or the first has waited so long.</summary>
    public ShippingBuilder Batch(int size, TimeSpan delay) => this.Set("batchSize", size).Set("batchDelay", delay);

    /// <summary>Makes a log call wait for room in the queue or spool, in place of dropping its event.</summary>
    public ShippingBuilder WaitWhenFull() => this.Set("neverBlock", false);

    /// <summary>Encrypts the connection, and verifies the server's certificate. Each file is PEM or PKCS#12.</summary>
    /// <param name="trustStore">The issuers to trust in place of the system's.</param>
    /// <param name="keyStore">The client's own certificate and key.</param>
    /// <param name="keyStorePassword">The password of that key.</param>
    public ShippingBuilder Tls(string? trustStore = null, string? keyStore = null, string? keyStorePassword = null)
    {
        Settings.RemoveAll(setting => setting.Is("ssl"));
        Settings.Add(LogBuilder.Node("ssl") with
        {
            Children = [.. Store("trustStore", trustStore, null), .. Store("keyStore", keyStore, keyStorePassword)],
        });
        return this;

        static ConfigNode[] Store(string name, string? path, string? password) =>
            path is null ? [] : [LogBuilder.Node(name, path) with { Children = [LogBuilder.Node("password", password)] }];
    }

    /// <summary>
    /// Adds a <c>name=value</c> to a setting that holds several, such as <c>header</c> or <c>producerConfig</c>.
    /// </summary>
    public ShippingBuilder Add(string setting, string name, string value)
    {
        Settings.Add(LogBuilder.Node(setting, $"{name}={value}"));
        return this;
    }
}

/// <summary>An appender of a <see cref="LogBuilder"/> that writes to a database.</summary>
public sealed class DatabaseBuilder : ShippingBuilder
{
    internal DatabaseBuilder(string name)
        : base(name, "Springwood.DatabaseAppender")
    {
    }

    /// <summary>Makes the tables if they are missing.</summary>
    public DatabaseBuilder CreateTables() => this.Set("createTables", true);

    /// <summary>Names the table, which is <c>log_event</c> otherwise.</summary>
    public DatabaseBuilder Table(string name) => this.Set("table", name);

    /// <summary>Writes to the three tables of logback's <c>DBAppender</c>.</summary>
    public DatabaseBuilder LogbackTables()
    {
        ClassName = "ch.qos.logback.classic.db.DBAppender";
        return this;
    }
}
