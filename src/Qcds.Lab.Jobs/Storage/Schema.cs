using System.Globalization;
using System.Reflection;
using Microsoft.Data.Sqlite;

namespace Qcds.Lab.Jobs.Storage;

/// <summary>
/// The store's version and its migrations. The scripts named NNN-*.sql together take a store from version NNN − 1 to NNN.
/// A released script never changes.
/// </summary>
public sealed class Schema(ILookup<int, string> scripts)
{
    public static Schema Current { get; } = new(Embedded(typeof(Schema).Assembly));

    public int Version { get; } = scripts.Max(step => step.Key);

    /// <exception cref="StoreException">The store is newer than this release.</exception>
    public bool IsCurrent(SqliteConnection connection) => VersionOf(connection) == Version;

    /// <summary>Each step is one transaction, so a crash leaves the store at a whole version.</summary>
    public void Migrate(SqliteConnection connection)
    {
        while (VersionOf(connection) < Version)
        {
            using SqliteTransaction transaction = connection.BeginTransaction();

            // Read again under the lock, in case another process has just taken this step.
            int next = VersionOf(connection) + 1;
            if (next <= Version)
            {
                connection.ExecuteScript($"{string.Join('\n', scripts[next])}\nPRAGMA user_version = {next};");
            }

            transaction.Commit();
        }
    }

    private static ILookup<int, string> Embedded(Assembly assembly) =>
        assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".sql", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ToLookup(name => int.Parse(name[..3], CultureInfo.InvariantCulture), name =>
            {
                using StreamReader reader = new(assembly.GetManifestResourceStream(name)!);
                return reader.ReadToEnd();
            });

    private int VersionOf(SqliteConnection connection)
    {
        long version = connection.QueryInteger($"PRAGMA user_version");
        return version <= Version
            ? (int)version
            : throw new StoreException(
                $"{connection.DataSource}: the store has version {version}, and this release reads up to {Version}. " +
                "Upgrade qcds; nothing was changed.");
    }
}
