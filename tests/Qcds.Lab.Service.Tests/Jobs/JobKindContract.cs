using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;

namespace Qcds.Lab.Service.Tests.Jobs;

/// <summary>What every kind of job owes its users when it is cancelled, resumed, shut down or killed.</summary>
public abstract class JobKindContract
{
    /// <summary>A job with fewer moments than this gets as many stops as it has moments.</summary>
    private const int SeededMoments = 20;

    /// <summary>Enough to store what it has, and too few to go on with its work.</summary>
    private const int MostCommitsAfterStop = 5;

    internal abstract string Kind { get; }

    /// <summary>Whether the job that <see cref="SubmitAsync"/> makes plays anything.</summary>
    internal abstract bool Plays { get; }

    /// <summary>Of the config, as for --set.</summary>
    internal virtual string[] Edits => [];

    [Fact]
    public async Task Stopped_at_seeded_moments_it_goes_on_with_nothing_lost_and_nothing_doubled()
    {
        JobStopper counter = new(Kind);
        string[] undisturbed = await FollowAsync(counter, []);

        // Each stop begins a new count, and the gaps add up to about the whole job, so they fall all over it.
        SeededRandom random = new(1);
        int count = Math.Min(SeededMoments, counter.Moments);
        int longestGap = Math.Min(counter.Moments, 2 + (2 * counter.Moments / count));
        Stop[] ways = [Stop.Cancel, Stop.Crash, Stop.Cancel, Stop.Shutdown, Stop.Crash];
        Queue<(Stop, int)> stops = new(Enumerable.Range(0, count).Select(n => (ways[n % ways.Length], 1 + random.Next(longestGap))));
        stops.Enqueue((Stop.Crash, JobStopper.AtTheEnd));
        while (stops.Count > 0)
        {
            Assert.Equal(undisturbed, await FollowAsync(new JobStopper(Kind), stops));
        }
    }

    [Fact]
    public async Task On_real_instruments_it_starts_again_by_itself_only_if_it_plays_nothing()
    {
        JobStopper stopper = new(Kind);
        await using TestLab lab = await TestLab.StartAsync(services =>
        {
            LabIdentity simulated = services.Select(service => service.ImplementationInstance).OfType<LabIdentity>().Single();
            stopper.Install(services.AddSingleton(simulated with { IsSimulated = false }));
        }, Edits);
        string id = await SubmitAsync(lab);
        stopper.Go(Stop.Crash, moment: 1);
        await lab.WaitAsync(id);

        await RestartAsync(lab, stopper.KilledStore);

        V1.JobState state = (await lab.JobAsync(id)).State;
        Assert.Equal(Plays, state == V1.JobState.Interrupted);
        await lab.Jobs.ResumeJobAsync(new() { JobId = id });
        Assert.Equal(V1.JobState.Running, (await lab.WaitAsync(id, job => job.State == V1.JobState.Running)).State);
    }

    /// <summary>A small job of several steps, with a fixed seed.</summary>
    /// <returns>Its id.</returns>
    internal abstract Task<string> SubmitAsync(TestLab lab);

    /// <summary>The steps that the job has stored so far. Each is told in a way that would change if it were done again.</summary>
    internal abstract Task<IEnumerable<string>> StepsAsync(TestLab lab, string id);

    /// <summary>All that the completed job has left in the store, without what differs from try to try, such as times.</summary>
    internal abstract Task<IEnumerable<string>> ResultAsync(TestLab lab, string id);

    private async Task RestartAsync(TestLab lab, string killedStore)
    {
        await lab.StopAsync();
        if (killedStore is not "")
        {
            File.Move(killedStore, lab.Folder.PathOf($"store/{Database.FileName}"), overwrite: true);
        }

        await lab.RestartAsync(Edits);
    }

    /// <summary>Takes one job to its end in a new store, through as many of the stops as it lasts for.</summary>
    private async Task<string[]> FollowAsync(JobStopper stopper, Queue<(Stop How, int Gap)> stops)
    {
        await using TestLab lab = await TestLab.StartAsync(stopper.Install, Edits);
        string id = await SubmitAsync(lab);
        string[] kept = [];
        async Task KeepsItsStepsAsync()
        {
            string[] steps = [.. await StepsAsync(lab, id)];
            Assert.Empty(kept.Except(steps));
            Assert.Equal(steps.Distinct(), kept = steps);
        }

        while (true)
        {
            (Stop how, int gap) = stops.Count > 0 ? stops.Peek() : (Stop.Cancel, JobStopper.Never);
            stopper.Go(how, gap);
            V1.Job job = await lab.WaitAsync(id);
            Assert.True(job.State != V1.JobState.Failed, job.Message);
            if (stopper.HasStopped)
            {
                stops.Dequeue();
                Assert.InRange(stopper.CommitsAfterStop, 0, MostCommitsAfterStop);
                V1.JobState stopped = how == Stop.Cancel ? V1.JobState.Cancelled : V1.JobState.Interrupted;
                Assert.Contains(job.State, (V1.JobState[])[stopped, V1.JobState.Completed]);
                Assert.Empty((await lab.Jobs.ListJobsAsync(new() { ActiveOnly = true })).Jobs);
            }

            if (!stopper.HasStopped || (job.State == V1.JobState.Completed && how != Stop.Crash))
            {
                await KeepsItsStepsAsync();
                Assert.Equal((V1.JobState.Completed, job.Total), (job.State, job.Done));
                Assert.NotEmpty(kept);
                return [.. await ResultAsync(lab, id)];
            }

            await (how == Stop.Cancel
                ? lab.Jobs.ResumeJobAsync(new() { JobId = id }).ResponseAsync
                : RestartAsync(lab, stopper.KilledStore));
            await KeepsItsStepsAsync();
        }
    }
}
