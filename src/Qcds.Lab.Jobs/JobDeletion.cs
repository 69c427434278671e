using Microsoft.Extensions.Logging;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Jobs;

/// <param name="Jobs">As they were before.</param>
/// <param name="FreedBytes">By how much the store's files shrank.</param>
public sealed record Deleted(IReadOnlyList<Job> Jobs, long FreedBytes, IReadOnlyList<string> Warnings);

/// <summary>Takes jobs out of the store for good, unless something still needs them.</summary>
public sealed class JobDeletion(Database database, JobStore store, JobQueue queue, TimeProvider time, ILogger<JobDeletion> logger)
{
    /// <summary>Keeps a refusal short enough for a gRPC status.</summary>
    private const int MostNamed = 5;

    /// <summary>The jobs, if all of them could be deleted now. One that only others among them need can be.</summary>
    /// <exception cref="BadInputException">It names what is in the way.</exception>
    public IReadOnlyList<Job> Check(IEnumerable<string> ids, string kind)
    {
        Job[] jobs = [.. ids.Distinct().Select(id => store.Get(id, kind))];
        HashSet<string> going = [.. jobs.Select(job => job.Id)];
        string[] obstacles =
            [.. from job in jobs let obstacle = ObstacleTo(job, going) where obstacle is not null select $"{job.Id} {obstacle}"];
        return (jobs, obstacles) switch
        {
            ([], _) => throw new BadInputException($"{kind}s to delete", "none was given."),
            (_, []) => jobs,
            _ => throw new BadInputException($"{kind}s to delete", $"{Some(obstacles, "; ")}. Nothing was deleted."),
        };
    }

    /// <summary>Deletes all of them or none, and then shrinks the store.</summary>
    public Deleted Delete(IEnumerable<string> ids, string kind, string deletedBy)
    {
        long bytesBefore = database.BytesOnDisk;
        IReadOnlyList<Job> jobs = queue.WhileNoJobChangesState(() => Remove(Check(ids, kind), deletedBy));
        foreach (Job job in jobs)
        {
            logger.Deleted(job.Id, job.Kind, deletedBy);
        }

        string[] warnings = database.Compact() is { } problem
            ? [$"The store has not shrunk fully: {problem}. New jobs will use the room, and the next deletion tries again."]
            : [];
        return new Deleted(jobs, Math.Max(bytesBefore - database.BytesOnDisk, 0), warnings);
    }

    private static string Some(string[] items, string separator) =>
        string.Join(separator, items.Take(MostNamed)) + (items.Length > MostNamed ? $"{separator}and {items.Length - MostNamed} more" : "");

    private string? ObstacleTo(Job job, HashSet<string> going)
    {
        string[] users =
        [
            .. from user in store.Needing(job)
               where !going.Contains(user.Id)
               select $"the {user.State.Word()} {user.Kind} {user.Id}",
        ];
        return job switch
        {
            _ when users.Length > 0 => $"is needed by {Some(users, ", ")}",
            { IsActive: true } => $"is {job.State.Word()}, so cancel it first",
            { State: JobState.Interrupted } => "was interrupted and is waiting to be resumed, so cancel it first",
            _ => null,
        };
    }

    private IReadOnlyList<Job> Remove(IReadOnlyList<Job> jobs, string deletedBy) => database.Write(connection =>
    {
        foreach (Job job in jobs)
        {
            // The record of the deletion comes last, so that a store at its size limit has room for it.
            connection.Execute(
                $"""
                DELETE FROM batches WHERE job = {job.Sequence};
                DELETE FROM job_outputs WHERE job = {job.Sequence};
                DELETE FROM job_inputs WHERE job = {job.Sequence};
                DELETE FROM jobs WHERE sequence = {job.Sequence};
                INSERT INTO deleted_jobs (sequence, id, kind, done, deleted_at, deleted_by)
                VALUES ({job.Sequence}, {job.Id}, {job.Kind}, {job.Done}, {time.GetUtcNow()}, {deletedBy})
                """);
        }

        return jobs;
    });
}
