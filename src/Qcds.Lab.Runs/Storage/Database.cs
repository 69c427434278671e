using Microsoft.Data.Sqlite;

namespace Qcds.Lab.Runs.Storage;

/// <summary>
/// The SQLite file of a store. A write is on the disk when it returns, and readers neither wait for the writer nor hold it up.
/// </summary>
internal sealed class Database : IDisposable
{
    public const string FileName = "qcds.db";

    private const int IoError = 10;
    private const int DiskFull = 13;

    private readonly Lock _writing = new();
    private readonly SqliteConnection _writer;

    /// <param name="maxMegabytes">0 for as much as the disk holds.</param>
    public Database(string folder, Schema schema, int maxMegabytes = 0)
    {
        Folder = folder;
        _writer = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, FileName), ForeignKeys = true }.ToString());
        try
        {
            Guarded(() =>
            {
                _writer.Open();
                schema.Migrate(_writer);
                _writer.ExecuteScript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;");
                if (maxMegabytes > 0)
                {
                    _writer.ExecuteScript(
                        $"PRAGMA max_page_count = {((long)maxMegabytes << 20) / _writer.QueryInteger($"PRAGMA page_size")};");
                }

                return true;
            });
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public List<T> Query<T>(FormattableString statement, Func<SqliteDataReader, T> read) => Guarded(() =>
    {
        using SqliteConnection reader = new(_writer.ConnectionString);
        reader.Open();
        return reader.Query(statement, read);
    });

    /// <summary>One transaction: all of it is stored, or none.</summary>
    public T Write<T>(Func<SqliteConnection, T> write) => Guarded(() =>
    {
        lock (_writing)
        {
            using SqliteTransaction transaction = _writer.BeginTransaction();
            T result = write(_writer);
            transaction.Commit();
            return result;
        }
    });

    public void Write(Action<SqliteConnection> write) => Write(connection =>
    {
        write(connection);
        return true;
    });

    public void Dispose()
    {
        _writer.Dispose();
        SqliteConnection.ClearPool(_writer);
    }

    private T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException error)
        {
            string problem = error.SqliteErrorCode switch
            {
                DiskFull =>
                    "the disk is full, or the store has reached store.max_megabytes. What was stored is whole; make room and resume",
                IoError => "the disk failed or is full. What was stored is whole; check the disk and resume",
                _ => error.Message.TrimEnd('.'),
            };
            throw new StoreException($"{Path.Combine(Folder, FileName)}: {problem}.", error);
        }
    }
}
