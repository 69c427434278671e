using Microsoft.Data.Sqlite;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>Opens a store's file in a way that leaves its folder as it was found.</summary>
internal static class StoreReading
{
    /// <summary>An empty database that SQLite keeps in a temporary file, which not even a crash leaves behind.</summary>
    public static SqliteConnection Private() => Connect("", SqliteOpenMode.ReadWriteCreate);

    public static bool IsPrivate(SqliteConnection connection) => string.IsNullOrEmpty(connection.DataSource);

    public static SqliteConnection PrivateCopyOf(SqliteConnection source)
    {
        SqliteConnection copy = Private();
        try
        {
            source.BackupDatabase(copy);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <param name="hasOwner">Whether another process may be writing to it.</param>
    public static SqliteConnection Open(string path, bool hasOwner)
    {
        FileInfo file = new(path);
        FileInfo log = new($"{path}-wal");
        if (hasOwner || !(file.IsReadOnly || file.Directory!.Attributes.HasFlag(FileAttributes.ReadOnly)))
        {
            try
            {
                // Reading makes the write-ahead log's files where there are none, and only a connection that may write removes them.
                return Connect(path, log.Exists ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite);
            }
            catch (SqliteException) when (!hasOwner)
            {
                // The permissions do not show that a whole disk is read-only.
            }
        }

        return log is { Exists: true, Length: > 0 } ? CopyWithLog(file, log) : Connect(AsImmutable(path), SqliteOpenMode.ReadOnly);
    }

    /// <summary>SQLite then takes no locks and makes no files.</summary>
    private static string AsImmutable(string path) =>
        $"file:{string.Join('/', path.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString))}?immutable=1";

    /// <summary>A store archived after a crash has its last writes in the log, which SQLite can only read where it may write.</summary>
    private static SqliteConnection CopyWithLog(FileInfo file, FileInfo log)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("qcds-");
        try
        {
            Array.ForEach([file, log], each => each.CopyTo(Path.Combine(scratch.FullName, each.Name)).IsReadOnly = false);
            using SqliteConnection source = Connect(Path.Combine(scratch.FullName, file.Name), SqliteOpenMode.ReadWrite);
            return PrivateCopyOf(source);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static SqliteConnection Connect(string source, SqliteOpenMode mode)
    {
        SqliteConnection connection =
            new(new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, ForeignKeys = true, Pooling = false }.ToString());
        try
        {
            connection.Open();

            // SQLite opens the file only at the first read.
            connection.QueryInteger($"SELECT count(*) FROM sqlite_schema");
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }
}
