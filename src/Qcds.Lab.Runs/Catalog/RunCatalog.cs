using Microsoft.Data.Sqlite;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Catalog;

public sealed record ListedRun(Job Job, CatalogEntry Entry);

/// <param name="Matches">On all pages.</param>
/// <param name="HasOlder">Whether another page follows.</param>
public sealed record FoundRuns(IReadOnlyList<ListedRun> Runs, int Matches, bool HasOlder);

/// <summary>Finds runs, and keeps their tags and notes. Those stand apart from the job's record, which a running job owns.</summary>
public sealed class RunCatalog(Database database, JobStore jobs)
{
    public CatalogEntry EntryOf(Job job) => database.Query(Selecting(job), ReadEntry).SingleOrDefault() ?? throw jobs.Missing(job);

    /// <summary>Newest first.</summary>
    public FoundRuns Find(RunSearch search, int count, long beforeSequence = long.MaxValue)
    {
        long[] matches = RunQuery.Matching(database, search);
        long[] older = [.. matches.Where(sequence => sequence < beforeSequence)];
        List<ListedRun> runs = database.Query(
            $"""
            SELECT * FROM jobs JOIN run_catalog ON job = sequence
            WHERE sequence IN (SELECT value FROM json_each({StoredJson.Write(older.Take(count))})) ORDER BY sequence DESC
            """,
            row => new ListedRun(jobs.Read(row), ReadEntry(row)));
        return new FoundRuns(runs, matches.Length, older.Length > count && runs.Count > 0);
    }

    /// <summary>Changes all of the runs or none. Adding a tag that a run has, or removing one that it lacks, does nothing.</summary>
    public IReadOnlyList<ListedRun> Tag(IEnumerable<string> ids, IEnumerable<string> add, IEnumerable<string> remove)
    {
        (string[] added, string[] removed) = ([.. add.Select(CatalogEntry.CheckedTag)], [.. remove.Select(CatalogEntry.CheckedTag)]);
        return added.Length + removed.Length > 0
            ? Change(ids, (job, entry) => entry.Tagged(added, removed, job.Id))
            : throw new BadInputException("tags", "none was given.");
    }

    /// <param name="append">Adds the text as a new line. Otherwise it replaces the note, and empty text removes it.</param>
    public ListedRun Note(string id, string text, bool append) => Change([id], (_, entry) => entry.Noted(text, append))[0];

    private static FormattableString Selecting(Job job) => $"SELECT * FROM run_catalog WHERE job = {job.Sequence}";

    private static CatalogEntry ReadEntry(SqliteDataReader row) => new(
        row.Text("circuit_name"),
        row.Text("dataset_name"),
        row.Text("tags").Split('\n', StringSplitOptions.RemoveEmptyEntries),
        row.Text("note"));

    private List<ListedRun> Change(IEnumerable<string> ids, Func<Job, CatalogEntry, CatalogEntry> change)
    {
        List<Job> runs = [.. ids.Distinct().Select(id => jobs.Get(id, RunJob.KindName))];
        if (runs is [])
        {
            throw new BadInputException("run_ids", "none was given.");
        }

        return database.Write(connection => runs.ConvertAll(job =>
        {
            CatalogEntry entry = change(job, connection.Query(Selecting(job), ReadEntry).SingleOrDefault() ?? throw jobs.Missing(job));
            connection.Execute(
                $"UPDATE run_catalog SET tags = {string.Join('\n', entry.Tags)}, note = {entry.Note} WHERE job = {job.Sequence}");
            return new ListedRun(job, entry);
        }));
    }
}
