using Microsoft.Data.Sqlite;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>
/// The SQLite file of a store. A write is on the disk when it returns, and readers neither wait for the writer nor hold it up.
/// </summary>
public sealed class Database : IDisposable
{
    public const string FileName = "qcds.db";

    private const int IoError = 10;
    private const int DiskFull = 13;
    private const int MostIdleReaders = 8;

    private readonly Lock _writing = new();
    private readonly SqliteConnection _writer;
    private readonly Access _access;

    /// <summary>Our own pool, since the library's can lend one connection to two threads (dotnet/efcore 39008).</summary>
    private readonly Stack<SqliteConnection> _idleReaders = [];

    private bool _isDisposed;

    /// <param name="maxMegabytes">0 for as much as the disk holds.</param>
    public Database(string folder, Schema schema, int maxMegabytes = 0)
    {
        Folder = folder;
        _writer = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = PathIn(folder), ForeignKeys = true, Pooling = false }.ToString());
        try
        {
            Guarded(() =>
            {
                _writer.Open();
                Compaction.PrepareIfNew(_writer);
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

    private Database(string folder, Schema schema, bool hasOwner, Func<SqliteConnection, bool> needsRecovery)
    {
        Folder = folder;
        (_writer, _access) = Guarded(() =>
        {
            SqliteConnection connection = ExistsIn(folder) ? StoreReading.Open(PathIn(folder), hasOwner) : StoreReading.Private();
            try
            {
                if (!StoreReading.IsPrivate(connection))
                {
                    if (schema.IsCurrent(connection) && (hasOwner || !needsRecovery(connection)))
                    {
                        return (connection, Access.ReadOnly);
                    }

                    using SqliteConnection stored = connection;
                    connection = StoreReading.PrivateCopyOf(stored);
                }

                schema.Migrate(connection);
                return (connection, Access.PrivateCopy);
            }
            catch
            {
                connection.Dispose();
                throw;
            }
        });
        MayRecover = !hasOwner && _access == Access.PrivateCopy;
    }

    private enum Access
    {
        Owner,
        ReadOnly,
        PrivateCopy,
    }

    public string Folder { get; }

    /// <summary>Whether no other process runs its jobs, and what a crash has left can be put right here.</summary>
    public bool MayRecover { get; } = true;

    internal long BytesOnDisk => new DirectoryInfo(Folder).EnumerateFiles($"{FileName}*").Sum(file => file.Length);

    public static bool ExistsIn(string folder) => File.Exists(PathIn(folder));

    /// <summary>
    /// Creates and changes nothing in the folder, and takes a missing store for an empty one. A store that would have to be migrated,
    /// or recovered from a crash, is copied, so that it reads as it will once an owner has opened it.
    /// </summary>
    /// <param name="hasOwner">Whether another process holds the store.</param>
    public static Database ForReading(string folder, Schema schema, bool hasOwner, Func<SqliteConnection, bool> needsRecovery) =>
        new(folder, schema, hasOwner, needsRecovery);

    public List<T> Query<T>(FormattableString statement, Func<SqliteDataReader, T> read) => Guarded(() =>
    {
        if (_access != Access.Owner)
        {
            lock (_writing)
            {
                return _writer.Query(statement, read);
            }
        }

        SqliteConnection reader = TakeReader();
        try
        {
            return reader.Query(statement, read);
        }
        finally
        {
            GiveBack(reader);
        }
    });

    /// <summary>One transaction: all of it is stored, or none.</summary>
    public T Write<T>(Func<SqliteConnection, T> write) => Guarded(() =>
    {
        if (_access == Access.ReadOnly)
        {
            throw new StoreException($"{PathIn(Folder)}: this command has opened the store only for reading.");
        }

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
        lock (_idleReaders)
        {
            _isDisposed = true;
            while (_idleReaders.TryPop(out SqliteConnection? reader))
            {
                reader.Dispose();
            }
        }

        _writer.Dispose();
    }

    /// <summary>Gives the room of deleted rows back to the disk. Other writes get in between its steps.</summary>
    /// <returns>Why that was not finished, or null.</returns>
    internal string? Compact()
    {
        bool Locked(Func<SqliteConnection, bool> step)
        {
            lock (_writing)
            {
                return step(_writer);
            }
        }

        try
        {
            while (Locked(Compaction.Step))
            {
                Thread.Yield();
            }

            return Locked(Compaction.EmptyLog) ? null : "another process is reading it";
        }
        catch (SqliteException error)
        {
            return $"it could not be rewritten, which may take free space of twice its size ({error.Message.TrimEnd('.')})";
        }
    }

    private static string PathIn(string folder) => Path.Combine(folder, FileName);

    private SqliteConnection TakeReader()
    {
        lock (_idleReaders)
        {
            if (_idleReaders.TryPop(out SqliteConnection? idle))
            {
                return idle;
            }
        }

        SqliteConnection reader = new(_writer.ConnectionString);
        reader.Open();
        return reader;
    }

    private void GiveBack(SqliteConnection reader)
    {
        lock (_idleReaders)
        {
            if (!_isDisposed && _idleReaders.Count < MostIdleReaders)
            {
                _idleReaders.Push(reader);
                return;
            }
        }

        reader.Dispose();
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
            throw new StoreException($"{PathIn(Folder)}: {problem}.", error);
        }
    }
}
