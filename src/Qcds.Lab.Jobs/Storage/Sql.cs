using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Data.Sqlite;
using Qcds.Lab.Core;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>Statements are written as interpolated strings, and every hole becomes a parameter, so users' text stays text.</summary>
public static class Sql
{
    public static void Execute(this SqliteConnection connection, FormattableString statement)
    {
        using SqliteCommand command = Prepare(connection, statement);
        command.ExecuteNonQuery();
    }

    public static List<T> Query<T>(this SqliteConnection connection, FormattableString statement, Func<SqliteDataReader, T> read)
    {
        using SqliteCommand command = Prepare(connection, statement);
        using SqliteDataReader reader = command.ExecuteReader();
        List<T> rows = [];
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public static long QueryInteger(this SqliteConnection connection, FormattableString statement) =>
        connection.Query(statement, row => row.GetInt64(0)).Single();

    /// <summary>For our own scripts and pragmas, which take no parameters.</summary>
    public static void ExecuteScript(this SqliteConnection connection, string script)
    {
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = script;
        command.ExecuteNonQuery();
    }

    public static string Text(this SqliteDataReader row, string column) => row.GetString(row.GetOrdinal(column));

    [SuppressMessage("Naming", "CA1720", Justification = "SQLite's name for the type that it reads.")]
    public static long Integer(this SqliteDataReader row, string column) => row.GetInt64(row.GetOrdinal(column));

    public static double? Real(this SqliteDataReader row, string column) => row[column] as double?;

    public static DateTimeOffset? Time(this SqliteDataReader row, string column) =>
        row[column] is long milliseconds ? DateTimeOffset.FromUnixTimeMilliseconds(milliseconds) : null;

    public static T[] Blob<T>(this SqliteDataReader row, string column)
        where T : struct => [.. MemoryMarshal.Cast<byte, T>((byte[])row[column])];

    public static byte[] ToBlob<T>(ReadOnlySpan<T> values)
        where T : struct => [.. MemoryMarshal.AsBytes(values)];

    private static SqliteCommand Prepare(SqliteConnection connection, FormattableString statement)
    {
        SqliteCommand command = connection.CreateCommand();
        object[] names = [.. Enumerable.Range(0, statement.ArgumentCount).Select(index => $"@p{index}")];
        command.CommandText = string.Format(CultureInfo.InvariantCulture, statement.Format, names);
        for (int index = 0; index < names.Length; index++)
        {
            command.Parameters.AddWithValue((string)names[index], statement.GetArgument(index) switch
            {
                null => DBNull.Value,
                DateTimeOffset time => time.ToUnixTimeMilliseconds(),
                Enum member => member.Word(),
                ulong bits => unchecked((long)bits),
                var other => other,
            });
        }

        return command;
    }
}
