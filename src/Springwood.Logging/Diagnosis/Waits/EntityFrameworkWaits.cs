using System.Data.Common;
using Springwood.Diagnostics;

namespace Springwood.Logging.Diagnosis;

/// <summary>Notes the commands of EF Core, on any relational provider.</summary>
internal static class EntityFrameworkWaits
{
    private const string Listener = "Microsoft.EntityFrameworkCore";
    private const string Command = Listener + ".Database.Command.Command";

    private static readonly AsyncLocal<Wait?> Current = new();

    /// <summary>Whether this flow is in a command of EF Core's, which the driver therefore need not note.</summary>
    public static bool IsInCommand => Current.Value is { HasEnded: false };

    public static IDisposable Listen() => new DiagnosticEvents(Listener, new()
    {
        [Command + "Executing"] = _ => Current.Value = Wait.Begin(SqlText.Kind),
        [Command + "Executed"] = payload => End(payload, hasFailed: false),
        [Command + "Error"] = payload => End(payload, hasFailed: true),
        [Command + "Canceled"] = payload => End(payload, hasFailed: true),
    });

    private static void End(object? payload, bool hasFailed)
    {
        if (Current.Value is not { } wait)
        {
            return;
        }

        Current.Value = null;
        var command = DiagnosticEvents.Read<DbCommand>(payload, "Command");
        wait.End(command is null ? "(unknown)" : SqlText.WithoutValues(command.CommandText, SyntaxOf(command)), hasFailed);
    }

    private static SqlSyntax SyntaxOf(DbCommand command) => command.GetType().Name switch
    {
        "NpgsqlCommand" => SqlSyntax.PostgreSql,
        "MySqlCommand" => SqlSyntax.MySql,
        "SqliteCommand" or "SqlCommand" or "OracleCommand" => SqlSyntax.Standard,
        _ => SqlSyntax.Unknown,
    };
}
