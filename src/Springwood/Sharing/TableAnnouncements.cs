using System.Data.Common;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Springwood.Aspects;
using Springwood.Outbox;

namespace Springwood.Sharing;

/// <summary>Keeps each instance's last announcement in a row, which outlasts the instance for as long as a rule can.</summary>
internal sealed class TableAnnouncements(IServiceProvider root, string service, TimeProvider time, Hearing hear) : IAnnouncements
{
    private const string Table = "springwood_shared_levels";

    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Recent = TimeSpan.FromMinutes(1);

    private volatile bool _isUpToDate;

    public string Name => "the database";

    public async Task ListenAsync(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            // An outage is reported when the next announcement meets it.
            using (var limit = CancellationTokenSource.CreateLinkedTokenSource(stopping))
            {
                limit.CancelAfter(LongestRead);
                await UseAsync(ReadAsync, limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await Task.Delay(ReadEvery, time, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public Task SendAsync(Announcement announcement, CancellationToken cancellation) =>
        UseAsync(session => WriteAsync(session, announcement), cancellation);

    private static async Task CreateIfMissingAsync(SqlSession session)
    {
        if (await ExistsAsync().ConfigureAwait(false))
        {
            return;
        }

        var (text, options) = session.Dialect.Database switch
        {
            OutboxDatabase.MariaDb => ("longtext", " DEFAULT CHARSET = utf8mb4 COLLATE = utf8mb4_bin"),
            OutboxDatabase.SqlServer => throw new NotSupportedException("It must be PostgreSQL, MariaDB, MySQL or SQLite."),
            _ => ("text", ""),
        };
        try
        {
            await session.ExecuteAsync(
                $"CREATE TABLE IF NOT EXISTS {Table} (service varchar(255) NOT NULL, instance varchar(255) NOT NULL, "
                + $"version int NOT NULL, seen_at bigint NOT NULL, content {text} NOT NULL, PRIMARY KEY (service, instance))"
                + options).ConfigureAwait(false);
        }
        catch (DbException)
        {
            // In PostgreSQL it fails for one of two sessions that run it at once.
            if (!await ExistsAsync().ConfigureAwait(false))
            {
                throw;
            }
        }

        async Task<bool> ExistsAsync() =>
            (await session.QueryAsync(session.Dialect.TableNames, row => row.GetString(0)).ConfigureAwait(false)).Contains(Table);
    }

    private async Task ReadAsync(SqlSession session)
    {
        string now = session.Dialect.Now;
        long window = (long)Recent.TotalMilliseconds;
        if (!_isUpToDate)
        {
            window = (long)SharedRule.KeptFor.TotalMilliseconds;
            await CreateIfMissingAsync(session).ConfigureAwait(false);
            await session.ExecuteAsync(
                $"DELETE FROM {Table} WHERE service = @service AND seen_at < {now} - {window}", ("service", service))
                .ConfigureAwait(false);
        }

        var rows = await session.QueryAsync(
            $"SELECT content, {now} - seen_at FROM {Table} "
            + $"WHERE service = @service AND version = {Announcement.CurrentVersion} AND seen_at > {now} - {window}",
            row => (Content: row.GetString(0), Age: row.GetInt64(1)),
            ("service", service)).ConfigureAwait(false);
        foreach (var (content, age) in rows)
        {
            hear(Encoding.UTF8.GetBytes(content), TimeSpan.FromMilliseconds(age));
        }

        _isUpToDate = true;
    }

    private async Task WriteAsync(SqlSession session, Announcement announcement)
    {
        // The row may be an earlier process's of the same name, with rules that no other has. Once heard, they are announced.
        if (!_isUpToDate)
        {
            await ReadAsync(session).ConfigureAwait(false);
        }

        string upsert = session.Dialect.Database == OutboxDatabase.MariaDb
            ? "ON DUPLICATE KEY UPDATE"
            : "ON CONFLICT (service, instance) DO UPDATE SET";
        string now = session.Dialect.Now;
        await session.ExecuteAsync(
            $"INSERT INTO {Table} (service, instance, version, seen_at, content) "
            + $"VALUES (@service, @instance, @version, {now}, @content) "
            + $"{upsert} version = @version, seen_at = {now}, content = @content",
            ("service", service),
            ("instance", announcement.Instance),
            ("version", announcement.Version),
            ("content", Encoding.UTF8.GetString(announcement.ToJson()))).ConfigureAwait(false);
    }

    private async Task UseAsync(Func<SqlSession, Task> work, CancellationToken cancellation)
    {
        try
        {
            var scope = root.CreateAsyncScope();
            await using (scope.ConfigureAwait(false))
            {
                if (scope.ServiceProvider.GetKeyedService<TransactionManager>(null) is null
                    && scope.ServiceProvider.GetService<DbDataSource>() is { } source)
                {
                    using var connection = await source.OpenConnectionAsync(cancellation).ConfigureAwait(false);
                    await work(new SqlSession(connection, null, cancellation)).ConfigureAwait(false);
                    return;
                }

                using var lease = await TransactionAccess.ConnectAsync(scope.ServiceProvider, null, cancellation)
                    .ConfigureAwait(false);
                await work(new SqlSession(lease.Connection, null, cancellation)).ConfigureAwait(false);
            }
        }
        catch
        {
            _isUpToDate = false;
            throw;
        }
    }
}
