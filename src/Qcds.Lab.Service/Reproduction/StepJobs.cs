using Qcds.Lab.ComparisonJobs;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Comparison;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>Does the steps of a reproduction as runs and comparisons, which go through the queue like anyone else's.</summary>
public sealed class StepJobs(
    JobQueue queue,
    JobWatcher watcher,
    RunPlanner runs,
    RunArchive archive,
    RunMessages runMessages,
    ComparisonPlanner comparisons,
    ComparisonMessages comparisonMessages,
    TimeProvider time)
{
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(1);

    public async Task<V1.RunDetails> PlayAsync(
        JobContext parent, string step, Experiment experiment, int shots, ulong seed, CancellationToken cancellation)
    {
        Job run = await DoAsync(parent, step, seed, options => runs.Plan(experiment, shots, seed).ToDraft(options), cancellation);
        return runMessages.ToMessage(archive.Get(run.Id));
    }

    /// <summary>Every comparison has the same seed, so that a task's points are the same at every depth.</summary>
    public async Task<V1.Comparison> CompareAsync(
        JobContext parent, string step, V1.SubmitComparisonRequest request, CancellationToken cancellation) =>
        comparisonMessages.ToMessage(await DoAsync(
            parent, step, parent.Job.Seed, options => comparisons.Draft(ComparisonMessages.ToRequest(request), options), cancellation));

    private async Task<Job> DoAsync(
        JobContext parent, string step, ulong seed, Func<JobOptions, JobDraft> draft, CancellationToken cancellation)
    {
        // By its key, a reproduction that goes on finds the step's job again.
        JobOptions options =
            new(seed, $"reproduce {step}", parent.Job.Priority, $"{parent.Job.Id}\n{step}", SubmittedBy: parent.Job.SubmittedBy)
            {
                PartOf = parent.Job.Id,
            };
        string id = queue.Submit(options, () => draft(options)).Id;
        long? reported = null;
        void Report(Job job)
        {
            if (job.IsActive && (reported is null || time.GetElapsedTime(reported.Value) >= ProgressPeriod))
            {
                string doing = job.State == JobState.Queued ? "queued" : $"{100 * job.Done / Math.Max(job.Total, 1)}% {job.Message}";
                parent.Commit(whole => whole with { Message = $"step {step}, {job.Kind} {id}: {doing}".TrimEnd() });
                reported = time.GetTimestamp();
            }
        }

        try
        {
            queue.Resume(id);
            Job ended = await watcher.EndOfAsync(id, Report, cancellation);
            return ended.State == JobState.Completed
                ? ended
                : throw new BadInputException(
                    $"step {step}", $"its {ended.Kind} {id} ended as {ended.State.Word()}. {ended.Message}".TrimEnd());
        }
        finally
        {
            // Nobody is left to want it, and it must not keep its resource.
            await queue.CancelAsync(id);
        }
    }
}
