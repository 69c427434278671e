using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Configuration;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Service.Tests;

public class CalibrationServiceTests
{
    private const string Pi = "pi_amplitude";
    private const string WeakDrive = "simulator.pi_amplitude=0.55";

    private static readonly V1.RamseyData Ramsey =
        new() { Name = "ramsey.csv", Csv = File.ReadAllText(Repository.PathOf("examples/ramsey.csv")) };

    [Fact]
    public async Task An_accepted_routine_makes_a_version_that_keeps_its_data_and_that_runs_name()
    {
        await using TestLab lab = await TestLab.StartAsync(WeakDrive);

        V1.CalibrationReport report = await CalibrateAsync(lab, "pi-amplitude");

        Assert.Equal((true, 1, true), (report.Accepted, report.Version, report.Applied));
        Assert.Equal(0.55, report.Values[Pi], 4 * report.Errors[Pi]);
        V1.FitPlot plot = report.Routines[0].Plots[0];
        Assert.Equal(("amplitude", "full scale"), (plot.X.Name, plot.X.Unit));
        Assert.All(plot.Curves, curve => Expect.Close(curve.Y, curve.Fitted, 0.2));
        Assert.Empty((await Service(lab).GetCalibrationReportAsync(new() { JobId = report.Job.JobId })).Routines[0].Plots);
        V1.RunDetails run = await RunAsync(lab, Repository.ExampleCircuit);
        Assert.Equal((1, report.Values[Pi]), (run.Run.CalibrationVersion, run.Calibrations[0].Values[Pi]));
        Assert.Equal(
            StatusCode.NotFound,
            (await FailureAsync(Service(lab).GetCalibrationReportAsync(new() { JobId = run.Run.Job.JobId }))).StatusCode);
    }

    [Fact]
    public async Task A_rejection_keeps_its_data_and_makes_no_version()
    {
        await using TestLab lab = await TestLab.StartAsync("simulator.qubit_drive_connected=false");
        V1.CalibrationReport report = await CalibrateAsync(lab, "all");
        Assert.Equal((false, 0, V1.JobState.Completed), (report.Accepted, report.Version, report.Job.State));
        Expect.Mentions(report.Reason, "qubit-spectroscopy", "flat");
        Assert.Equal(61, report.Routines.Single(each => each.Routine == "qubit-spectroscopy").Plots[1].Curves[0].Y.Count);
        Assert.Empty((await Service(lab).ListCalibrationVersionsAsync(new())).Versions);
    }

    [Fact]
    public async Task A_failure_reaches_status_and_every_later_run_until_it_is_mended()
    {
        await using TestLab lab = await TestLab.StartAsync();
        await CalibrateAsync(lab, "readout");
        await lab.RestartAsync("simulator.qubit_drive_connected=false");
        await CalibrateAsync(lab, "check");
        await lab.RestartAsync();
        async Task<IEnumerable<string>> StatusAsync() =>
            (await new V1.LabService.LabServiceClient(lab.Channel).GetStatusAsync(new())).CalibrationWarnings;

        Expect.Mentions((await StatusAsync()).Single(), "qubit-spectroscopy failed", "flat", "cross-kerr");
        Assert.Equal(await StatusAsync(), (await RunAsync(lab, Repository.ExampleCircuit)).Run.Job.Warnings);
        Assert.Equal(
            [V1.Standing.Unmeasured, V1.Standing.Failed, V1.Standing.InDoubt],
            (await Service(lab).GetCalibrationAsync(new())).Routines.Select(routine => routine.Standing).Distinct());

        await CalibrateAsync(lab, "readout");
        Assert.Empty(await StatusAsync());
        await Service(lab).RollBackCalibrationAsync(new());
        Assert.Single(await StatusAsync());
    }

    [Theory]
    [InlineData("simulator.oscillator_frequency_hz=6.07205e9", 12, "far from its prediction")]
    [InlineData("simulator.cross_kerr_hz=41400", 12, "far from its prediction")]
    [InlineData("simulator.t2_ramsey_us=25", 12, null)]
    [InlineData("simulator.t2_ramsey_us=25", 48, "too deep to predict")]
    public async Task A_run_far_from_its_prediction_says_so_after_its_first_batch(string truth, int depth, string? warning)
    {
        await using TestLab lab = await TestLab.StartAsync(truth);
        Circuit example = Repository.ExampleCircuit;
        Circuit circuit =
            new("deep.json", [.. Enumerable.Range(0, depth).Select(layer => example.Layers[layer % 12])], example.FinalRotation);
        V1.Experiment oneBatch = new()
        {
            ResponseMap = new() { Circuit = circuit.ToMessage(), Radius = 8, Radii = 8, Angles = depth == 12 ? 16 : 1 },
            ShotsPerPoint = 32,
        };
        V1.Job job =
            await lab.WaitAsync((await lab.Runs.SubmitRunAsync(new() { Experiment = oneBatch, Options = new() { Seed = 1 } })).Job.JobId);
        Assert.Equal(warning is null ? 0 : 1, job.Warnings.Count);
        Assert.All(job.Warnings, text => Expect.Mentions(text, warning!));
    }

    [Fact]
    public async Task Runs_are_told_of_a_device_that_was_measured_to_be_worse_and_of_other_pulse_lengths()
    {
        await using TestLab lab = await TestLab.StartAsync();
        await CalibrateAsync(lab, "readout");
        await lab.RestartAsync("simulator.readout_fidelity_e=0.85");
        Expect.Mentions((await CalibrateAsync(lab, "readout")).Job.Warnings.Single(), "changed since calibration version 1", "contrast");

        Circuit circuit = new("long.json", Repository.ExampleCircuit.Layers, default)
        {
            Training = new TrainingRecord(new(), new PulseTiming(120, 55, 10), 1, 0.8, 0.7, "default", 1),
        };
        Expect.Mentions(
            string.Concat((await RunAsync(lab, circuit)).Run.Job.Warnings), "readout's contrast", "rotation_ns was 120 and is now 100");
    }

    [Fact]
    public async Task A_changed_setting_warns_runs_and_a_short_wait_warns_calibrations()
    {
        await using TestLab lab = await TestLab.StartAsync("pulses.shot_wait_us=20");
        Expect.Mentions((await CalibrateAsync(lab, "readout")).Job.Warnings.Single(), "pulses.shot_wait_us", "the one before has left");
        await lab.RestartAsync();
        await CalibrateAsync(lab, "readout");
        await lab.RestartAsync("pulses.readout_frequency_hz=8.9201e9");
        Expect.Mentions(
            (await RunAsync(lab, Repository.ExampleCircuit)).Run.Job.Warnings.Single(), "readout is stale", "pulses.readout_frequency_hz");
    }

    [Fact]
    public async Task Scans_follow_the_config_and_the_request_and_their_shots_can_be_fitted_again()
    {
        await using TestLab lab = await TestLab.StartAsync("calibration.t1.delays=8", "calibration.t1.shots=50");
        V1.CalibrationReport measured = await ReportAsync(
            lab,
            await Service(lab).CalibrateAsync(
                new() { Routine = "t1", Parameters = { ["shots"] = 200, ["t1.span_us"] = 90 }, Options = new() { Seed = 1 } }));
        string id = measured.Job.JobId;

        V1.Acquisition played = (await Service(lab).GetRoutineShotsAsync(new() { JobId = id, Routine = "t1" })).Acquisitions.Single();
        Assert.Equal((200, 2 * 8 * 200, 90), (played.ShotsPerPoint, played.Q.Count, played.Columns[0].Values.Max()));
        Assert.Equal(measured.Values, (await Service(lab).RefitAsync(new() { JobId = id })).Values);

        await Service(lab).RollBackCalibrationAsync(new());
        V1.CalibrationReport applied = await ReportAsync(lab, await Service(lab).ApplyRefitAsync(new() { JobId = id, Routine = "t1" }));
        Assert.Equal(
            (2, measured.Values["t1_us"]), (applied.Version, (await Service(lab).GetCalibrationAsync(new())).InForce.Values["t1_us"]));
        Expect.Mentions(
            (await FailureAsync(Service(lab).RefitAsync(new() { JobId = id, Routine = "readout" }))).Status.Detail, "spot-checked");
    }

    [Theory]
    [InlineData("t1", "shot", 100, "t1 has delays, span_us, shots")]
    [InlineData("t1", "shots", 100.5, "whole number")]
    [InlineData("t1", "shots", 1e6, "limit is 5000000")]
    [InlineData("t1", "cat.shots", 100, "routine of this job")]
    [InlineData("all", "shots", 100, "routine of this job")]
    [InlineData("drag", "half_width", double.NaN, "half_width")]
    public async Task A_bad_parameter_is_refused(string routine, string name, double value, string problem)
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.CalibrateRequest request = new() { Routine = routine, Parameters = { [name] = value } };
        Expect.Mentions((await FailureAsync(Service(lab).CalibrateAsync(request))).Status.Detail, problem);
    }

    [Fact]
    public async Task History_diff_and_rollback_follow_the_versions()
    {
        await using TestLab lab = await TestLab.StartAsync(WeakDrive);
        await CalibrateAsync(lab, "pi-amplitude");
        await CalibrateAsync(lab, "t1");

        V1.ListCalibrationVersionsResponse newest = await Service(lab).ListCalibrationVersionsAsync(new() { PageSize = 1 });
        V1.ListCalibrationVersionsResponse older =
            await Service(lab).ListCalibrationVersionsAsync(new() { PageToken = newest.NextPageToken });
        Assert.Equal(
            [(2, 1, "t1"), (1, 0, "pi-amplitude")],
            newest.Versions.Concat(older.Versions).Select(v => (v.Version, v.BasedOn, v.Routines.Single())));
        Assert.Empty(older.NextPageToken);
        Assert.Equal(["t1_us"], (await Service(lab).DiffCalibrationsAsync(new())).Changes.Select(change => change.Key));
        Assert.Equal(
            ["t1_us", Pi],
            (await Service(lab).DiffCalibrationsAsync(new() { FromVersion = 0, ToVersion = 2 })).Changes.Select(change => change.Key));

        Assert.Equal(older.Versions[0].Values, (await Service(lab).RollBackCalibrationAsync(new())).InForce.Values);
        Assert.Equal(0.5, (await Service(lab).RollBackCalibrationAsync(new())).InForce.Values[Pi]);
        Assert.Equal(StatusCode.InvalidArgument, (await FailureAsync(Service(lab).RollBackCalibrationAsync(new()))).StatusCode);
        Assert.Equal(StatusCode.NotFound, (await FailureAsync(Service(lab).RollBackCalibrationAsync(new() { Version = 3 }))).StatusCode);
        Assert.Equal(2, (await Service(lab).RollBackCalibrationAsync(new() { Version = 2 })).InForce.Version);
    }

    [Fact]
    public async Task A_pin_holds_through_a_calibration_and_a_restart()
    {
        await using TestLab lab = await TestLab.StartAsync();
        await CalibrateAsync(lab, "pi-amplitude");
        await Service(lab).PinCalibrationAsync(new());
        await lab.RestartAsync();

        V1.CalibrationReport withheld = await CalibrateAsync(lab, "pi-amplitude");

        Assert.Equal((2, false), (withheld.Version, withheld.Applied));
        Expect.Mentions(withheld.Job.Warnings.Single(), "version 1 was pinned");
        Expect.Mentions((await FailureAsync(Service(lab).RollBackCalibrationAsync(new()))).Status.Detail, "pinned");
        Assert.Equal(1, (await Service(lab).UnpinCalibrationAsync(new())).InForce.Version);
        Assert.True((await CalibrateAsync(lab, "pi-amplitude")).Applied);
    }

    [Fact]
    public async Task Each_device_has_its_own_versions()
    {
        await using TestLab lab = await TestLab.StartAsync(WeakDrive, "lab.device=fridge 1");
        await CalibrateAsync(lab, "pi-amplitude");
        await lab.RestartAsync("lab.device=fridge 2");
        Assert.Equal(0, (await Service(lab).GetCalibrationAsync(new())).InForce.Version);
        Assert.Equal(1, (await CalibrateAsync(lab, "readout")).Version);
        await lab.RestartAsync("lab.device=fridge 1");
        Assert.Equal([Pi], (await Service(lab).GetCalibrationAsync(new())).Errors.Keys);
    }

    [Theory]
    [InlineData("device.pi_amplitude=0.52", "device.pi_amplitude=0.52", 0.55, null)]
    [InlineData("device.pi_amplitude=0.52", "device.pi_amplitude=0.45", 0.45, "The config's 0.45 is in force")]
    [InlineData("device.t1_us=30", "device.pi_amplitude=0.51", 0.51, "The config's 0.51 is in force")]
    [InlineData("device.t1_us=30", "device.pi_amplitude=0.5", 0.55, null)]
    [InlineData("device.pi_amplitude=0.52", "device.t1_us=30", 0.55, "version 1 stays in force")]
    [InlineData("device.t1_us=30", "device.beta_magnitude=0.2", 0.55, "The config's 0.2 is in force")]
    public async Task The_later_of_an_edit_and_a_calibration_wins_and_runs_say_so(
        string before, string after, double inForce, string? warning)
    {
        await using TestLab lab = await TestLab.StartAsync(WeakDrive, before);
        await CalibrateAsync(lab, "pi-amplitude");
        await lab.RestartAsync(WeakDrive, after);

        V1.RunDetails run = await RunAsync(lab, Repository.ExampleCircuit);

        Assert.Equal(inForce, run.Calibrations[0].Values[Pi], 0.003);
        Assert.Equal(warning is null ? 0 : 1, run.Run.Job.Warnings.Count);
        Assert.All(run.Run.Job.Warnings, text => Expect.Mentions(text, warning!));
    }

    [Fact]
    public async Task Saved_data_changes_nothing_until_applied_and_then_flags_the_circuits_left_behind()
    {
        await using TestLab lab = await TestLab.StartAsync("device.cross_kerr_hz=16000");
        Circuit trainedForTheTruth = new("right.json", Repository.ExampleCircuit.Layers, default)
        {
            Training = new TrainingRecord(new(), new PulseTiming(100, 55, 10), 1, 0.8, 0.7, "default", 1),
        };
        await RunAsync(lab, trainedForTheTruth);
        await RunAsync(lab, new Circuit("wrong.json", Repository.ExampleCircuit.Layers, default));

        V1.CalibrationReport preview = await Service(lab).FitCrossKerrAsync(new() { Data = Ramsey });
        V1.CurrentCalibration untouched = await Service(lab).GetCalibrationAsync(new());
        V1.CalibrationReport applied = await ReportAsync(lab, await Service(lab).ApplyCrossKerrAsync(new() { Data = Ramsey }));

        Assert.Equal((0, "right.json"), (untouched.InForce.Version, untouched.StaleCircuits.Single().Name));
        Assert.Equal(
            preview.Values["cross_kerr_hz"], (await Service(lab).GetCalibrationAsync(new())).InForce.Values["cross_kerr_hz"], 0.01);
        Assert.Equal("wrong.json", applied.StaleCircuits.Single().Name);
        Expect.Mentions(applied.Job.Warnings.Single(), "wrong.json needs retraining", "cross_kerr_hz was 16000");
    }

    [Fact]
    public async Task Bad_requests_are_refused_before_they_are_queued()
    {
        await using TestLab lab = await TestLab.StartAsync();
        Expect.Mentions(
            (await FailureAsync(Service(lab).CalibrateAsync(new() { Routine = "rabi" }))).Status.Detail, "\"rabi\"", "pi-amplitude");
        Expect.Mentions(
            (await FailureAsync(Service(lab).CalibrateAsync(new() { Routine = "check", Force = true }))).Status.Detail, "force");
        Expect.Mentions((await FailureAsync(Service(lab).ApplyCrossKerrAsync(new()))).Status.Detail, "delay_ns");
        Assert.Empty((await lab.Jobs.ListJobsAsync(new())).Jobs);
    }

    [Fact]
    public async Task The_stock_config_is_no_edit_and_leaving_it_out_gives_one_warning()
    {
        string[] stock = [.. DeviceKey.ToValues(new()).Select(entry => $"device.{entry.Key}={entry.Value}")];
        await using TestLab lab = await TestLab.StartAsync(WeakDrive);
        await CalibrateAsync(lab, "readout");
        V1.CurrentCalibration measured = await Service(lab).GetCalibrationAsync(new());

        await lab.RestartAsync([WeakDrive, .. stock]);
        Assert.Equal(measured, await Service(lab).GetCalibrationAsync(new()));

        await CalibrateAsync(lab, "readout");
        await lab.RestartAsync(WeakDrive);
        Expect.Mentions((await Service(lab).GetCalibrationAsync(new())).Warnings.Single(), "config differs", "readout_angle_radians");
    }

    [Theory]
    [InlineData("cancel")]
    [InlineData("shutdown")]
    [InlineData("crash")]
    public async Task A_stopped_job_keeps_the_accepted_routines_and_goes_on_after_them(string stop)
    {
        string stallIn = "pi-amplitude";
        IDriver Stalling(IServiceProvider services) => new StallingDriver(
            new SimulatorDriver(SimulatorSettings.Read(ConfigDocument.Load(null, [WeakDrive])), TimeProvider.System),
            () => services.GetRequiredService<JobStore>().InState(JobState.Running) is [var running] && running.Message == stallIn);
        await using TestLab lab = await TestLab.StartAsync(services => services.AddSingleton(Stalling));
        V1.Job job = await Service(lab).CalibrateAsync(new() { Routine = "all", Force = true, Options = new() { Seed = 1 } });
        await lab.WaitAsync(job.JobId, running => running.Message == stallIn);
        V1.CalibrationReport before = await Service(lab).GetCalibrationReportAsync(new() { JobId = job.JobId, IncludeData = true });

        // A killed process leaves the store as it stands while the job runs.
        string stored = lab.Folder.PathOf($"store/{Database.FileName}");
        lab.Host.Services.GetRequiredService<Database>().Query($"VACUUM INTO {stored + ".killed"}", _ => 0);
        await (stop == "cancel" ? lab.Jobs.CancelJobAsync(new() { JobId = job.JobId }).ResponseAsync : Task.CompletedTask);
        await lab.StopAsync();
        if (stop == "crash")
        {
            File.Move(stored + ".killed", stored, overwrite: true);
        }

        stallIn = "t1";
        await lab.RestartAsync();
        Assert.Equal(
            before.Values["qubit_frequency_hz"], (await Service(lab).GetCalibrationAsync(new())).InForce.Values["qubit_frequency_hz"]);
        await lab.Jobs.ResumeJobAsync(new() { JobId = job.JobId });
        await lab.WaitAsync(job.JobId, running => running.Message == stallIn);
        V1.CalibrationReport after = await ReportAsync(lab, await lab.Jobs.CancelJobAsync(new() { JobId = job.JobId }));

        string[] expected =
        [
            "readout-delay", "pump", "resonator-spectroscopy", "qubit-spectroscopy", "readout", "qubit-frequency", "pi-amplitude",
            "readout-tone", "drag",
        ];
        Assert.Equal(expected, after.Routines.Select(routine => routine.Routine));
        Assert.Equal(before.Routines, after.Routines.Take(6));
        Assert.Equal(expected, (await Service(lab).ListCalibrationVersionsAsync(new())).Versions.Reverse().SelectMany(v => v.Routines));
        Assert.Equal(0.55, (await Service(lab).GetCalibrationAsync(new())).InForce.Values[Pi], 0.003);
    }

    [Fact]
    public async Task A_version_keeps_the_correlations_of_a_joint_fit()
    {
        await using TestLab lab = await TestLab.StartAsync();
        await ReportAsync(lab, await Service(lab).ApplyCrossKerrAsync(new() { Data = Ramsey }));
        await lab.RestartAsync();
        CalibrationStore store = lab.Host.Services.GetRequiredService<CalibrationStore>();
        Assert.InRange(store.Choice.State.Correlations["cross_kerr_hz,displacement_scale"], -1, -0.9);
    }

    [Fact]
    public async Task A_refit_that_was_killed_just_before_its_end_stores_no_second_version()
    {
        await using TestLab lab = await TestLab.StartAsync();
        V1.CalibrationReport first = await ReportAsync(lab, await Service(lab).ApplyCrossKerrAsync(new() { Data = Ramsey }));
        lab.Host.Services.GetRequiredService<Database>().Write(connection => connection.Execute($"UPDATE jobs SET state = 'running'"));

        await lab.RestartAsync();
        V1.CalibrationReport second = await ReportAsync(lab, first.Job);

        Assert.Equal((V1.JobState.Completed, 1), (second.Job.State, second.Version));
        Assert.Equal(first.Routines, second.Routines);
    }

    [Fact]
    public async Task A_scheduled_check_gets_into_a_long_run_and_mends_only_what_moved()
    {
        await using TestLab lab = await TestLab.StartAsync(WeakDrive, "calibration.check_every_minutes=0.01");
        V1.Run run = await lab.Runs.SubmitRunAsync(new() { Experiment = Experiment(Repository.ExampleCircuit, shots: 10_000_000) });

        using var updates = lab.Runs.WatchRun(new() { RunId = run.Job.JobId }, deadline: DateTime.UtcNow + Expect.Patience);
        await updates.ResponseStream.ReadAllAsync().FirstAsync(update => update.Run.CalibrationVersion > 0);
        await lab.Jobs.CancelJobAsync(new() { JobId = run.Job.JobId });

        V1.CalibrationVersion first = (await Service(lab).ListCalibrationVersionsAsync(new())).Versions[^1];
        Assert.Contains("pi-amplitude", first.Routines);
        Assert.DoesNotContain("cross-kerr", first.Routines);
        Assert.Equal(0.55, first.Values[Pi], 0.003);
        Assert.Equal(V1.Priority.Urgent, (await lab.Jobs.GetJobAsync(new() { JobId = first.JobId })).Priority);
    }

    private static V1.CalibrationService.CalibrationServiceClient Service(TestLab lab) => new(lab.Channel);

    private static Task<RpcException> FailureAsync<T>(AsyncUnaryCall<T> call) => Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);

    private static async Task<V1.CalibrationReport> CalibrateAsync(TestLab lab, string routine) =>
        await ReportAsync(lab, await Service(lab).CalibrateAsync(new() { Routine = routine, Options = new() { Seed = 1 } }));

    private static async Task<V1.CalibrationReport> ReportAsync(TestLab lab, V1.Job job)
    {
        await lab.WaitAsync(job.JobId);
        return await Service(lab).GetCalibrationReportAsync(new() { JobId = job.JobId, IncludeData = true });
    }

    private static V1.Experiment Experiment(Circuit circuit, int shots) => new()
    {
        Classification =
            new() { Circuit = circuit.ToMessage(), Dataset = new() { AlphaX = { 1, 2 }, AlphaP = { 0, 0 }, Labels = { 0, 1 } } },
        ShotsPerPoint = shots,
    };

    private static async Task<V1.RunDetails> RunAsync(TestLab lab, Circuit circuit)
    {
        V1.Run run = await lab.Runs.SubmitRunAsync(new() { Experiment = Experiment(circuit, shots: 1) });
        await lab.WaitAsync(run.Job.JobId);
        return await lab.Runs.GetRunAsync(new() { RunId = run.Job.JobId });
    }
}
