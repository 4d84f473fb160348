using System.Data.Common;
using System.Diagnostics.CodeAnalysis;

namespace Springwood.Logging.Shipping;

/// <summary>Finds an ADO.NET provider that the application has registered, or a well-known one that it only references.</summary>
internal static class Providers
{
    // The trimmer keeps a type that a literal names, so these work under Native AOT too.
    public static DbProviderFactory? Find(string name) => DbProviderFactories.TryGetFactory(name, out var registered)
        ? registered
        : name.ToUpperInvariant() switch
        {
            "NPGSQL" or "POSTGRESQL" or "POSTGRES" => InstanceOf(Type.GetType("Npgsql.NpgsqlFactory, Npgsql")),
            "MICROSOFT.DATA.SQLITE" or "SQLITE" =>
                InstanceOf(Type.GetType("Microsoft.Data.Sqlite.SqliteFactory, Microsoft.Data.Sqlite")),
            "MICROSOFT.DATA.SQLCLIENT" or "SQLSERVER" =>
                InstanceOf(Type.GetType("Microsoft.Data.SqlClient.SqlClientFactory, Microsoft.Data.SqlClient")),
            "MYSQLCONNECTOR" or "MYSQL" => InstanceOf(Type.GetType("MySqlConnector.MySqlConnectorFactory, MySqlConnector")),
            _ => null,
        };

    private static DbProviderFactory? InstanceOf(
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields)] Type? type) =>
        type?.GetField("Instance")?.GetValue(null) as DbProviderFactory;
}
