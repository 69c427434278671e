using Grpc.Core;
using Spectre.Console;

namespace Qcds.Lab.Cli.Infrastructure;

/// <summary>A job's state, with a few words on its result so far.</summary>
/// <param name="IsEndless">Whether it goes on until it is cancelled, so that it has no time left.</param>
internal sealed record JobProgress(V1.Job Job, string Detail, bool IsEndless = false);

/// <summary>Shows a job's progress and warnings until it stops, and cancels it on Ctrl-C.</summary>
internal static class JobFollower
{
    /// <summary>Where no bar can be redrawn, a line is written this often.</summary>
    private static readonly TimeSpan LinePeriod = TimeSpan.FromSeconds(5);

    /// <summary>Follows any kind of job by its message.</summary>
    public static Task<V1.Job> FollowAsync(this Invocation invocation, LabClient client, V1.Job job) =>
        invocation.FollowAsync(
            client,
            job,
            stop => client.Jobs.WatchJob(new V1.WatchJobRequest { JobId = job.JobId }, cancellationToken: stop),
            update => new JobProgress(update, update.Message));

    /// <returns>The job once it has stopped, in whatever state.</returns>
    public static async Task<V1.Job> FollowAsync<TUpdate>(
        this Invocation invocation,
        LabClient client,
        V1.Job job,
        Func<CancellationToken, AsyncServerStreamingCall<TUpdate>> watch, Func<TUpdate, JobProgress> describe)
    {
        Terminal terminal = invocation.Terminal;
        invocation.Output.Warn(job.Warnings);
        using AsyncServerStreamingCall<TUpdate> call = watch(terminal.Terminate);
        IAsyncEnumerable<JobProgress> updates = call.ResponseStream.ReadAllAsync().Select(describe);
        Task<V1.Job> shown =
            terminal.IsInteractive ? ShowBarAsync(invocation, job, updates) : ShowLinesAsync(invocation.Output, job, updates);
        await ((Task)shown).WaitAsync(terminal.Interrupt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!shown.IsCompleted)
        {
            await client.Jobs.CancelJobAsync(new V1.CancelJobRequest { JobId = job.JobId }, cancellationToken: terminal.Terminate);
        }

        return await shown;
    }

    private static string Status(JobProgress progress) => progress.Job switch
    {
        { State: V1.JobState.Queued, ExpectedStart: { } start } job =>
            $"number {job.QueuePosition} in the queue, expected to start at {Output.LocalTime(start.ToDateTimeOffset(), "HH:mm:ss")}",
        _ when progress.IsEndless => $"{progress.Detail} (until Ctrl-C)",
        { RemainingSeconds: >= 1 } job => $"{progress.Detail} ({Output.Duration(Math.Round(job.RemainingSeconds))} left)".TrimStart(),
        _ => progress.Detail,
    };

    private static double Share(V1.Job job) => job.State == V1.JobState.Completed ? 1 : (double)job.Done / Math.Max(job.Total, 1);

    private static async Task<V1.Job> ShowLinesAsync(Output output, V1.Job job, IAsyncEnumerable<JobProgress> updates)
    {
        output.Note($"{job.Kind} {job.JobId}: submitted");
        long lastLine = TimeProvider.System.GetTimestamp();
        await foreach (JobProgress progress in updates)
        {
            job = progress.Job;
            output.Warn(job.Warnings);
            if (TimeProvider.System.GetElapsedTime(lastLine) >= LinePeriod || job.QueuePosition > 0)
            {
                output.Note($"{job.Kind} {job.JobId}: {(progress.IsEndless ? "" : $"{100 * Share(job):0}% ")}{Status(progress)}");
                lastLine = TimeProvider.System.GetTimestamp();
            }
        }

        return job;
    }

    private static Task<V1.Job> ShowBarAsync(Invocation invocation, V1.Job job, IAsyncEnumerable<JobProgress> updates)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(invocation.Terminal.Error), Interactive = InteractionSupport.Yes });
        return console.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(async bars =>
            {
                ProgressTask bar = bars.AddTask(Markup.Escape($"{job.Kind} {job.JobId}"), maxValue: 1);
                await foreach (JobProgress progress in updates)
                {
                    job = progress.Job;
                    bar.Value = Share(job);
                    bar.Description = Markup.Escape(Core.Input.Require.Printable($"{job.JobId}  {Status(progress)}"));

                    // Only what goes through the bar's own console stays above it. The padding covers the bar's old line.
                    invocation.Output.Warn(job.Warnings, line => console.Write(new Padder(new Text(line), new Padding(0)).Expand()));
                }

                return job;
            });
    }
}
