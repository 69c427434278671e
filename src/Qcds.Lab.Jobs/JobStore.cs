using System.Collections.Concurrent;
using Microsoft.Data.Sqlite;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Jobs;

/// <summary>The jobs' records.</summary>
public sealed class JobStore(Database database, CalibrationSnapshots snapshots)
{
    /// <summary>Ends that the disk had no room for. Clients must still learn of them; the next write stores them.</summary>
    private readonly ConcurrentDictionary<long, Job> _unsaved = new();

    public static void SaveOutput(SqliteConnection connection, Job job, string name, string content) =>
        connection.Execute($"INSERT OR REPLACE INTO job_outputs (job, name, content) VALUES ({job.Sequence}, {name}, {content})");

    public static bool HasRunningJob(SqliteConnection connection) =>
        connection.QueryInteger($"SELECT count(*) FROM jobs WHERE state = {JobState.Running}") > 0;

    /// <param name="kind">Null for any.</param>
    /// <exception cref="NotFoundException">There is no such job.</exception>
    public Job Get(string id, string? kind = null) =>
        database.Query($"SELECT * FROM jobs WHERE id = {id} AND kind = coalesce({kind}, kind)", Read).SingleOrDefault()
        ?? throw Missing(id, kind);

    /// <summary>For a reader whose job has been deleted under it.</summary>
    public NotFoundException Missing(Job job) => Missing(job.Id, job.Kind);

    /// <summary>Newest first.</summary>
    public List<Job> List(string? kind, bool activeOnly, int count, long beforeSequence = long.MaxValue) => database.Query(
        $"""
        SELECT * FROM jobs
        WHERE sequence < {beforeSequence} AND kind = coalesce({kind}, kind) AND (NOT {activeOnly} OR state IN ('queued', 'running'))
        ORDER BY sequence DESC LIMIT {count}
        """,
        Read);

    public List<Job> InState(JobState state) => database.Query($"SELECT * FROM jobs WHERE state = {state} ORDER BY sequence", Read);

    /// <summary>Deleted jobs count too, so that it never falls.</summary>
    public long TotalDone(string kind) => database.Query(
        $"""
        SELECT coalesce(sum(done), 0) FROM (SELECT kind, done FROM jobs UNION ALL SELECT kind, done FROM deleted_jobs)
        WHERE kind = {kind}
        """,
        row => row.GetInt64(0)).Single();

    public JobInput InputOf(Job job) => database.Query(
        $"SELECT * FROM job_inputs WHERE job = {job.Sequence}",
        row => new JobInput(
            row.Text("request_json"),
            row.Text("config_json"),
            row.Text("software_version"),
            snapshots[row.Integer("calibration")])).SingleOrDefault() ?? throw Missing(job);

    public string ConfigJsonOf(Job job) =>
        database.Query($"SELECT config_json FROM job_inputs WHERE job = {job.Sequence}", row => row.GetString(0)).Single();

    /// <returns>Null if the job has not stored it.</returns>
    public string? OutputOf(Job job, string name) =>
        database.Query(
            $"SELECT content FROM job_outputs WHERE job = {job.Sequence} AND name = {name}", row => row.GetString(0)).SingleOrDefault();

    /// <summary>The job that an earlier try of this submission made, if any.</summary>
    public Job? EarlierTry(JobOptions options)
    {
        (string Id, string Digest)? earlier = options.IdempotencyKey is null
            ? null
            : database.Query(
                $"SELECT id, request_digest FROM job_inputs JOIN jobs ON sequence = job WHERE idempotency_key = {options.IdempotencyKey}",
                row => ((string, string)?)(row.GetString(0), row.GetString(1))).SingleOrDefault();
        return earlier switch
        {
            null => null,
            var (id, digest) when digest == options.RequestDigest => Get(id),
            var (id, _) => throw new BadInputException(
                "options.idempotency_key",
                $"{Require.Quote(options.IdempotencyKey!)} already belongs to job {id}, which had another request."),
        };
    }

    /// <summary>Stores all of the drafts or none.</summary>
    public List<Job> Add(IEnumerable<JobDraft> drafts, LabIdentity lab, CalibrationInForce calibration, DateTimeOffset now) =>
        database.Write(connection => drafts.Select(draft =>
        {
            long sequence = 1 + connection.QueryInteger(
                $"SELECT max(coalesce((SELECT max(sequence) FROM jobs), 0), coalesce((SELECT max(sequence) FROM deleted_jobs), 0))");
            JobOptions options = draft.Options;
            connection.Execute(
                $"""
                INSERT INTO jobs (
                  sequence, id, kind, name, priority, submitted_by, seed, driver, simulated, submitted_at, expected_seconds,
                  state, message, warnings_json, summary_json, done, total, active_seconds, revision)
                VALUES (
                  {sequence}, {$"{now:yyyyMMdd}-{sequence:0000}"}, {draft.Kind}, {options.Name}, {options.Priority}, {options.SubmittedBy},
                  {options.Seed}, {lab.Driver}, {lab.IsSimulated}, {now}, {draft.ExpectedSeconds},
                  {JobState.Queued}, '', {StoredJson.Write(draft.Warnings)}, {draft.SummaryJson}, 0, {draft.Total}, 0, 0);
                INSERT INTO job_inputs (job, idempotency_key, request_digest, calibration, software_version, config_json, request_json)
                VALUES (
                  {sequence}, {options.IdempotencyKey}, {options.RequestDigest}, {CalibrationSnapshots.Save(connection, calibration)},
                  {lab.SoftwareVersion}, {lab.ConfigJson}, {draft.RequestJson})
                """);
            RecordNeeds(connection, sequence, draft);
            return connection.Query($"SELECT * FROM jobs WHERE sequence = {sequence}", Read).Single();
        }).ToList());

    public Job Save(Job job, Action<SqliteConnection>? alongside = null)
    {
        job = job with { Revision = job.Revision + 1 };
        KeyValuePair<long, Job>[] owed = _unsaved.ToArray();
        database.Write(connection =>
        {
            foreach (Job changed in owed.Select(entry => entry.Value).Append(job))
            {
                Update(connection, changed);
            }

            alongside?.Invoke(connection);
        });
        Array.ForEach(owed, entry => _unsaved.TryRemove(entry));
        return job;
    }

    /// <summary>Like <see cref="Save"/>, but if the disk refuses, the job is held in memory: a job must always be able to end.</summary>
    public Job SaveEnd(Job job)
    {
        try
        {
            return Save(job);
        }
        catch (StoreException)
        {
            return _unsaved[job.Sequence] = job with { Revision = job.Revision + 1 };
        }
    }

    /// <summary>For whoever has just taken the store's lock: whatever is still marked as running lost its process.</summary>
    public void MarkInterrupted()
    {
        foreach (Job job in InState(JobState.Running))
        {
            SaveEnd(job with { State = JobState.Interrupted, Message = "The service ended while this job was running." });
        }
    }

    /// <summary>From a row that has every column of the table jobs.</summary>
    public Job Read(SqliteDataReader row) => _unsaved.GetValueOrDefault(row.Integer("sequence")) ?? new Job(
        row.Integer("sequence"),
        row.Text("id"),
        row.Text("kind"),
        row.Text("name"),
        Enum.Parse<JobPriority>(row.Text("priority"), ignoreCase: true),
        row.Text("submitted_by"),
        unchecked((ulong)row.Integer("seed")),
        row.Text("driver"),
        row.Integer("simulated") != 0,
        row.Time("submitted_at")!.Value,
        row.Real("expected_seconds")!.Value)
    {
        State = Enum.Parse<JobState>(row.Text("state"), ignoreCase: true),
        Message = row.Text("message"),
        Warnings = StoredJson.Read<string[]>(row.Text("warnings_json")),
        SummaryJson = row.Text("summary_json"),
        Done = row.Integer("done"),
        Total = row.Integer("total"),
        ActiveSeconds = row.Real("active_seconds")!.Value,
        StartedAt = row.Time("started_at"),
        FinishedAt = row.Time("finished_at"),
        Revision = row.Integer("revision"),
    };

    /// <summary>The jobs whose results rest on this one.</summary>
    internal List<Job> Needing(Job job) =>
        database.Query($"SELECT * FROM job_needs JOIN jobs ON sequence = job WHERE needed = {job.Sequence} ORDER BY sequence", Read);

    /// <summary>An older revision never overwrites a newer one.</summary>
    private static void Update(SqliteConnection connection, Job job) => connection.Execute(
        $"""
        UPDATE jobs SET
          state = {job.State}, message = {job.Message}, warnings_json = {StoredJson.Write(job.Warnings)}, summary_json = {job.SummaryJson},
          done = {job.Done}, total = {job.Total}, active_seconds = {job.ActiveSeconds}, started_at = {job.StartedAt},
          finished_at = {job.FinishedAt}, revision = {job.Revision}
        WHERE sequence = {job.Sequence} AND revision < {job.Revision}
        """);

    private void RecordNeeds(SqliteConnection connection, long sequence, JobDraft draft)
    {
        // A needed job may have been deleted since the draft was checked.
        long SequenceOf(string id) =>
            connection.Query($"SELECT sequence FROM jobs WHERE id = {id}", row => row.GetInt64(0)) is [var found]
                ? found
                : throw Missing(id, kind: null);
        foreach (string needed in draft.Needs.Distinct())
        {
            connection.Execute($"INSERT INTO job_needs (job, needed) VALUES ({sequence}, {SequenceOf(needed)})");
        }

        if (draft.Options.PartOf is { } whole)
        {
            connection.Execute($"INSERT INTO job_needs (job, needed) VALUES ({SequenceOf(whole)}, {sequence})");
        }
    }

    private NotFoundException Missing(string id, string? kind) => new(
        database.Query($"SELECT * FROM deleted_jobs WHERE id = {id}", row =>
        {
            string by = row.Text("deleted_by") is { Length: > 0 } name ? $" by {name}" : "";
            return $"The {row.Text("kind")} {id} was deleted{by} at {row.Time("deleted_at"):yyyy-MM-dd HH:mm:ss} UTC.";
        }).SingleOrDefault() ?? $"There is no {kind ?? "job"} {Require.Quote(id)} in the store at {database.Folder}.");
}
