using Microsoft.Data.Sqlite;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>Gives a store's free pages back to the disk. By itself SQLite only keeps them for later writes.</summary>
internal static class Compaction
{
    private const int Incremental = 2;

    /// <summary>8 MB, so that a running job never waits long to store a batch.</summary>
    private const int PagesPerStep = 2048;

    private const int WaitForReadersMilliseconds = 2000;

    /// <summary>SQLite takes this setting only before a file's first table, or by rewriting the file.</summary>
    public static void PrepareIfNew(SqliteConnection connection)
    {
        if (connection.QueryInteger($"PRAGMA page_count") == 0)
        {
            connection.ExecuteScript("PRAGMA auto_vacuum = INCREMENTAL;");
        }
    }

    /// <returns>Whether there is more to do.</returns>
    public static bool Step(SqliteConnection connection)
    {
        connection.ExecuteScript(connection.QueryInteger($"PRAGMA auto_vacuum") == Incremental
            ? $"PRAGMA incremental_vacuum({PagesPerStep});"
            : "PRAGMA auto_vacuum = INCREMENTAL; VACUUM;");
        return connection.QueryInteger($"PRAGMA freelist_count") > 0;
    }

    /// <summary>The file shrinks only when the write-ahead log is folded into it.</summary>
    /// <returns>False if a reader was in the way.</returns>
    public static bool EmptyLog(SqliteConnection connection)
    {
        connection.ExecuteScript($"PRAGMA busy_timeout = {WaitForReadersMilliseconds};");
        try
        {
            return connection.QueryInteger($"PRAGMA wal_checkpoint(TRUNCATE)") == 0;
        }
        finally
        {
            connection.ExecuteScript("PRAGMA busy_timeout = 0;");
        }
    }
}
