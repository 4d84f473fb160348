using System.Data.Common;
using Microsoft.Data.Sqlite;
using MySqlConnector;
using Npgsql;

namespace Springwood.AspNetCore.Tests.Recording;

/// <summary>Servers that start when a test first asks for them.</summary>
[CollectionDefinition(nameof(Databases))]
public sealed class Databases : ICollectionFixture<Databases.Servers>
{
    public sealed class Servers : IDisposable
    {
        private readonly TempFolder _folder = new();
        private Postgres _postgres;
        private MariaDb _mariaDb;

        public Func<DbConnection> NewDatabase(string kind)
        {
            switch (kind)
            {
                case "PostgreSQL":
                    string postgres = (_postgres ??= new()).NewDatabase();
                    return () => new NpgsqlConnection(postgres);
                case "MariaDB":
                    string mariaDb = (_mariaDb ??= new()).NewDatabase();
                    return () => new MySqlConnection(mariaDb);
                default:
                    string file = _folder[$"{Guid.NewGuid():N}.db"];
                    return () => new SqliteConnection($"Data Source={file};Pooling=false");
            }
        }

        public void Dispose()
        {
            _postgres?.Dispose();
            _mariaDb?.Dispose();
            _folder.Dispose();
        }
    }
}
