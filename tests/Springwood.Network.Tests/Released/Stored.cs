using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;

namespace Springwood.Network.Tests.Released;

/// <summary>Reads what appenders store, with the random ids blanked, so that two runs can be compared.</summary>
internal static partial class Stored
{
    private const int MarkLength = 4;
    private const int RecordHeaderLength = 12;
    private const int IdLength = 16;

    /// <summary>Each byte as one character.</summary>
    public static string Bytes(string file) => WithoutIds(Encoding.Latin1.GetString(File.ReadAllBytes(file)));

    /// <summary>The first line of a spool's file, then the payload of each record, read by the documented format.</summary>
    public static List<string> Spool(string folder)
    {
        ReadOnlySpan<byte> rest = File.ReadAllBytes(Assert.Single(Directory.GetFiles(folder, "*.spool")));
        int lineEnd = rest.IndexOf((byte)'\n');
        List<string> parts = [Encoding.Latin1.GetString(rest[..lineEnd])];
        rest = rest[(lineEnd + 1)..];
        while (!rest.IsEmpty)
        {
            Assert.Equal("F5F6F7F8", Convert.ToHexString(rest[..MarkLength]));
            int end = RecordHeaderLength + BinaryPrimitives.ReadInt32LittleEndian(rest[MarkLength..]);
            parts.Add(WithoutIds(Encoding.Latin1.GetString(rest[(RecordHeaderLength + IdLength)..end])));
            rest = rest[end..];
        }

        return parts;
    }

    /// <summary>The definition of each table and index, bar the one table's indexes for searches, then every row.</summary>
    public static List<string> Tables(string file)
    {
        var rows = Rows(file, "SELECT sql FROM sqlite_master WHERE name NOT GLOB 'log_event_*' ORDER BY name");
        foreach (string table in Rows(file, "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name"))
        {
            rows.AddRange(Rows(file, $"SELECT * FROM {table} ORDER BY rowid").Select(WithoutIds));
        }

        return rows;
    }

    public static List<string> Rows(string file, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={file};Mode=ReadOnly;Pooling=false");
        return Sql.Rows(connection, sql);
    }

    public static string WithoutIds(string text) =>
        RandomId().Replace(text, id => id.Value == Workload.TraceId ? id.Value : "<id>");

    [GeneratedRegex("[0-9a-f]{32}|[0-9a-f]{16}")]
    private static partial Regex RandomId();
}
