using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Service.Tests;

/// <summary>The queue as its clients see it. The stepped driver's batches hold 64 shots.</summary>
public sealed class QueueTests : IAsyncLifetime
{
    private static readonly V1.Experiment TwoBatches = Requests.SmallCat(32);
    private static readonly V1.Experiment SixBatches = Requests.SmallCat(96);

    private readonly SettableCalibration _calibration = new();
    private TestLab _lab = null!;

    private SteppedDriver Driver { get; } = new();

    public async Task InitializeAsync() =>
        _lab = await TestLab.StartAsync(services => Driver.Install(services.AddSingleton<ICalibrationSource>(_calibration)));

    public async Task DisposeAsync() => await _lab.DisposeAsync();

    [Fact]
    public async Task Jobs_start_by_priority_then_in_order_and_know_their_place()
    {
        await _lab.SubmitAsync(TwoBatches, seed: 0);
        await Driver.AskedAsync();
        string[] ids =
        [
            await _lab.SubmitAsync(TwoBatches, V1.Priority.Low, seed: 4),
            await _lab.SubmitAsync(TwoBatches, V1.Priority.Normal, seed: 2),
            await _lab.SubmitAsync(TwoBatches, V1.Priority.High, seed: 1),
            await _lab.SubmitAsync(TwoBatches, V1.Priority.Normal, seed: 3),
        ];

        DateTimeOffset before = DateTimeOffset.UtcNow;
        V1.Job[] waiting = await Task.WhenAll(ids.Select(_lab.JobAsync));
        Assert.Equal([4, 2, 1, 3], waiting.Select(job => job.QueuePosition));
        Assert.All(waiting, job => Assert.InRange(
            job.ExpectedStart.ToDateTimeOffset().AddSeconds(-job.QueuePosition * 128 * 4.007e-3),
            before.AddSeconds(-0.01),
            DateTimeOffset.UtcNow.AddSeconds(0.01)));

        Driver.Allow(10);
        Assert.Equal([0UL, 1, 1, 2, 2, 3, 3, 4, 4], await SeedsOfNextAsync(9));
    }

    [Fact]
    public async Task An_urgent_job_gets_in_between_batches_and_each_batch_records_its_calibration()
    {
        string run = await _lab.SubmitAsync(SixBatches, V1.Priority.High, seed: 1);
        await Driver.AskedAsync();
        await _lab.SubmitAsync(TwoBatches, V1.Priority.Urgent, seed: 2);
        Driver.Allow(1);
        Assert.Equal([2UL], await SeedsOfNextAsync(1));
        V1.Job paused = await _lab.JobAsync(run);
        _calibration.Current = new CalibrationInForce(7, "version 7", new DeviceParameters(new DeviceModel { PiAmplitude = 0.501 }));
        Driver.Allow(7);

        V1.RunDetails done = await _lab.EndOfAsync(run);

        Assert.Equal((V1.JobState.Queued, 64, 1), (paused.State, paused.Done, paused.QueuePosition));
        Assert.Equal([2UL, 1, 1, 1, 1, 1], await SeedsOfNextAsync(6));
        Assert.Equal([0L, 7, 7, 7, 7, 7], (await _lab.TimelessShotsAsync(run)).Select(batch => batch.CalibrationVersion));
        Assert.Equal([0.5, 0.501], done.Calibrations.Select(calibration => calibration.Values["pi_amplitude"]));
        Expect.Mentions(Assert.Single(done.Run.Job.Warnings), "from batch 1 on it is version 7");
    }

    [Fact]
    public async Task Cancelling_works_at_every_stage_and_leaves_the_outputs_off()
    {
        string running = await _lab.SubmitAsync(SixBatches);
        string queued = await _lab.SubmitAsync(SixBatches);
        Driver.Allow(2);
        await _lab.WaitAsync(running, job => job.Done == 128);

        V1.Job never = await _lab.Jobs.CancelJobAsync(new() { JobId = queued });
        V1.Job stopped = await _lab.Jobs.CancelJobAsync(new() { JobId = running });

        Assert.Equal((V1.JobState.Cancelled, 0, null), (never.State, never.Done, never.StartedAt));
        Assert.Equal((V1.JobState.Cancelled, 128), (stopped.State, stopped.Done));
        Assert.False((await new V1.LabService.LabServiceClient(_lab.Channel).GetStatusAsync(new())).OutputsOn);
        Assert.Equal(stopped.State, (await _lab.Jobs.CancelJobAsync(new() { JobId = running })).State);
        await _lab.Jobs.CancelJobAsync(new() { JobId = "nothing" }).RefusedAsync(StatusCode.NotFound, "nothing");
    }

    [Fact]
    public async Task A_retried_submission_makes_one_job_also_after_a_restart()
    {
        V1.SubmitRunRequest request = new() { Experiment = TwoBatches, Options = new() { IdempotencyKey = "k" } };
        V1.Run[] tries = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => _lab.Runs.SubmitRunAsync(request).ResponseAsync));
        await _lab.RestartAsync();

        string id = Assert.Single(tries.Append(await _lab.Runs.SubmitRunAsync(request)).Select(run => run.Job.JobId).Distinct());

        Assert.Single((await _lab.Jobs.ListJobsAsync(new())).Jobs);
        await _lab.Runs.SubmitRunAsync(new(request) { Experiment = SixBatches })
            .RefusedAsync(StatusCode.InvalidArgument, "idempotency_key", id);
    }

    [Fact]
    public async Task The_services_seed_gives_jobs_without_one_the_same_series_at_every_start()
    {
        async Task<ulong> SeedOfNextAsync() => (await _lab.Runs.SubmitRunAsync(new() { Experiment = TwoBatches })).Job.Seed;
        ulong[] series = [await SeedOfNextAsync(), await SeedOfNextAsync()];

        await _lab.RestartAsync();

        Assert.Equal(series, new[] { await SeedOfNextAsync(), await SeedOfNextAsync() });
        Assert.Distinct(series);
        Assert.All(series, seed => Assert.Equal(seed, (ulong)(double)seed));
    }

    [Fact]
    public async Task A_watcher_may_leave_or_stall_without_harm_and_go_on_from_where_it_was()
    {
        string id = await _lab.SubmitAsync(SixBatches);
        using var stalled = _lab.Runs.StreamShots(new() { RunId = id, Follow = true });
        Driver.Allow(2);
        using (var leaving = _lab.Runs.WatchRun(new() { RunId = id }))
        {
            await leaving.ResponseStream.ReadAllAsync().FirstAsync(update => update.Run.BatchesStored == 2);
        }

        Driver.Allow(4);
        Assert.Equal(V1.JobState.Completed, (await _lab.WaitAsync(id)).State);

        List<V1.RunUpdate> rest = await _lab.Runs.WatchRun(new() { RunId = id, FromBatch = 2 }).ToListAsync();
        Assert.Equal([2, 3, 4, 5], rest.SelectMany(update => update.Batches).Select(batch => batch.Index));
        Assert.Equal([0, 1, 2, 3, 4, 5], (await stalled.ToListAsync()).Select(batch => batch.Index));
    }

    [Fact]
    public async Task An_instrument_fault_fails_the_run_with_its_cause_and_the_run_can_be_resumed()
    {
        string id = await _lab.SubmitAsync(SixBatches);
        Driver.Allow(2);
        Driver.FailNext(new InstrumentException("The HDAWG lost its clock."));
        V1.Job failed = await _lab.WaitAsync(id);
        Assert.Equal(
            (V1.JobState.Failed, 128, "The HDAWG lost its clock.", false),
            (failed.State, failed.Done, failed.Message, Driver.Status.OutputsOn));

        await _lab.Jobs.ResumeJobAsync(new() { JobId = id });
        Driver.Allow(4);

        Assert.Equal([96, 96, 96, 96], (await _lab.EndOfAsync(id)).Shots);
    }

    [Fact]
    public async Task A_fault_in_the_software_fails_only_its_own_job_and_is_logged()
    {
        (string broken, string next) = (await _lab.SubmitAsync(TwoBatches), await _lab.SubmitAsync(TwoBatches));
        Driver.FailNext(new InvalidOperationException("a bug"));
        Driver.Allow(2);

        Assert.Equal(
            (V1.JobState.Failed, V1.JobState.Completed), ((await _lab.WaitAsync(broken)).State, (await _lab.WaitAsync(next)).State));
        Expect.Mentions(Assert.Single(_lab.TakeErrors()), "a bug");
    }

    [Fact]
    public async Task A_restart_keeps_the_queue_and_a_simulated_run_goes_on_by_itself()
    {
        (string running, string queued) = (await _lab.SubmitAsync(SixBatches), await _lab.SubmitAsync(SixBatches));
        Driver.Allow(2);
        await _lab.WaitAsync(running, job => job.Done == 128);

        await _lab.StopAsync();
        Assert.False(Driver.Status.OutputsOn);
        Driver.Allow(10);
        await _lab.RestartAsync();

        Assert.Equal(V1.JobState.Completed, (await _lab.WaitAsync(queued)).State);
        Assert.Equal(await _lab.TimelessShotsAsync(queued), await _lab.TimelessShotsAsync(running));
    }

    [Fact]
    public async Task On_real_instruments_an_interrupted_run_waits_to_be_told()
    {
        static void Real(IServiceCollection services) =>
            services.AddSingleton(
                (LabIdentity)services.Last(each => each.ServiceType == typeof(LabIdentity))
                    .ImplementationInstance! with
                { IsSimulated = false });
        await using TestLab lab = await TestLab.StartAsync(services => Real(services.AddSingleton<IDriver>(Driver)));
        string id = await lab.SubmitAsync(TwoBatches);
        await Driver.AskedAsync();

        await lab.RestartAsync();

        Assert.Equal(V1.JobState.Interrupted, (await lab.JobAsync(id)).State);
        Driver.Allow(2);
        await lab.Jobs.ResumeJobAsync(new() { JobId = id });
        Assert.Equal((V1.JobState.Completed, 128), ((await lab.WaitAsync(id)).State, (await lab.JobAsync(id)).Done));
    }

    [Fact]
    public async Task A_job_does_not_go_on_against_another_device()
    {
        string id = await _lab.SubmitAsync(TwoBatches);

        await _lab.RestartAsync("simulator.t1_us=25");

        V1.Job held = await _lab.JobAsync(id);
        Assert.Equal(V1.JobState.Interrupted, held.State);
        Expect.Mentions(held.Message, "simulator.t1_us = 30", "now 25");
        await _lab.Jobs.ResumeJobAsync(new() { JobId = id }).RefusedAsync(StatusCode.InvalidArgument, "simulator.t1_us");
    }

    [Fact]
    public async Task A_full_queue_refuses_further_jobs()
    {
        V1.Classification task = TwoBatches.Classification;
        V1.Circuit empty = new() { Gates = new() { FinalRotation = new() } };
        V1.SubmitSweepRequest Sweep(int circuits) => new() { Dataset = task.Dataset, Circuits = { Enumerable.Repeat(empty, circuits) } };
        await _lab.SubmitAsync(TwoBatches);
        await _lab.Runs.SubmitSweepAsync(Sweep(999));

        await _lab.Runs.SubmitSweepAsync(Sweep(2)).RefusedAsync(StatusCode.ResourceExhausted, "999 jobs", "limit of 1000");
    }

    [Fact]
    public async Task A_hundred_jobs_submitted_and_cancelled_by_eight_clients_leave_nothing_stuck()
    {
        Driver.Allow(60);
        await Task.WhenAll(Enumerable.Range(0, 8).Select(client => Task.Run(async () =>
        {
            SeededRandom random = new((ulong)client);
            for (int job = client; job < 100; job += 8)
            {
                string id = await _lab.SubmitAsync(SixBatches, (V1.Priority)random.Next(1, 5));
                await Task.Delay(random.Next(4));
                await Task.WhenAll(
                    Enumerable.Range(0, random.Next(1, 3)).Select(_ => _lab.Jobs.CancelJobAsync(new() { JobId = id }).ResponseAsync));
            }
        }))).WaitAsync(Expect.Patience);

        V1.ListJobsResponse all = await _lab.Jobs.ListJobsAsync(new() { PageSize = 1000 });
        V1.LabStatus status = await new V1.LabService.LabServiceClient(_lab.Channel).GetStatusAsync(new());
        Assert.Equal(100, all.Jobs.Count(job => job.State is V1.JobState.Cancelled or V1.JobState.Completed));
        Assert.Equal((0, 0, false), (status.QueuedJobs, status.RunningJobs, status.OutputsOn));
        Driver.Allow(2);
        Assert.Equal(V1.JobState.Completed, (await _lab.RunToEndAsync(TwoBatches)).Run.Job.State);
    }

    private async Task<List<ulong>> SeedsOfNextAsync(int batches) =>
        await AsyncEnumerable.Range(0, batches)
            .Select(async (int _, CancellationToken _) => (await Driver.AskedAsync()).Seed).ToListAsync();

    private sealed class SettableCalibration : ICalibrationSource
    {
        public CalibrationInForce Current { get; set; } = CalibrationInForce.FromConfig(new DeviceParameters());

        public IReadOnlyList<string> Warnings => [];
    }
}
