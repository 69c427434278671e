using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Google.Rpc;
using Grpc.Core;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Tests;

public sealed class RunServiceTests : IAsyncLifetime
{
    private static readonly Dictionary<string, (Action<V1.Experiment> Spoil, string[] Mentions)> BadExperiments = new()
    {
        ["displacement"] = (e => e.Classification.Dataset.AlphaX[2] = 30, ["four.csv row 3", "24.2"]),
        ["NaN"] = (e => e.Classification.Dataset.AlphaP[1] = double.NaN, ["four.csv row 2, alpha_p", "NaN"]),
        ["empty class"] = (e => (e.Classification.Dataset.Labels[2], e.Classification.Dataset.Labels[3]) = (0, 0), ["class B"]),
        ["label"] = (e => e.Classification.Dataset.Labels[0] = 2, ["row 1, label", "2 is not a class"]),
        ["ragged"] = (e => e.Classification.Dataset.AlphaX.Add(1), ["5 values", "4"]),
        ["beta"] =
            (e => e.Classification.Circuit.Gates = OneLayer(theta: 1, beta: 0.3), ["layers[0].beta_magnitude", "0.2412", "ecd_gap_ns"]),
        ["NaN gate"] = (e => e.Classification.Circuit.Gates = OneLayer(double.NaN, 0.2), ["layers[0].theta", "NaN"]),
        ["format"] = (e => e.Classification.Circuit.Json = """{"format": "qcds-circuit/9"}""", ["qcds-circuit/9", "qcds-circuit/1"]),
        ["no circuit"] = (e => e.Classification.Circuit = null, ["circuit", "missing"]),
        ["no shots"] = (e => e.ShotsPerPoint = 0, ["shots_per_point", "1 to 10000000"]),
        ["target"] = (e => e.Classification.TargetError = -1, ["target_error"]),
        ["huge map"] = (e => e.ResponseMap = new() { Circuit = Cat.OfDepth(1).ToMessage(), Radii = 5000, Angles = 5000 },
            ["response_map.angles", "5000"]),
        ["huge run"] = (e => (e.ResponseMap, e.ShotsPerPoint) = (new() { Circuit = Cat.OfDepth(1).ToMessage() }, 1_000_000),
            ["1000000000 shots a run"]),
        ["envelope"] = (e => e.Sequences = Sequences([new V1.SequenceStep { QubitEnvelope = new() { Real = { 0.5, 1.5 } } }]),
            ["sequences[0].steps[0]", "sample 1", "1.5"]),
        ["wait"] = (e => e.Sequences = Sequences([new V1.SequenceStep { WaitNs = -5 }]), ["sequences[0].steps[0].wait_ns", "-5"]),
        ["nothing"] = (e => e.ClearKind(), ["experiment", "missing"]),
    };

    private TestLab _lab = null!;

    public async Task InitializeAsync() => _lab = await TestLab.StartAsync();

    public async Task DisposeAsync() => await _lab.DisposeAsync();

    [Fact]
    public async Task The_example_runs_and_is_stored_with_all_that_is_needed_to_repeat_it()
    {
        string id = await _lab.SubmitAsync(Requests.Example(), seed: 5);
        List<V1.RunUpdate> updates = await _lab.Runs.WatchRun(new() { RunId = id }).ToListAsync();
        V1.RunDetails details = await _lab.Runs.GetRunAsync(new() { RunId = id });
        List<V1.ShotBatch> batches = await _lab.TimelessShotsAsync(id);

        V1.Estimate estimate = details.Run.Estimate;
        Assert.Equal(
            (V1.JobState.Completed, 32_768, 5UL, true),
            (details.Run.Job.State, details.Run.Job.Done, details.Run.Job.Seed, details.Run.Job.Simulated));
        Assert.Equal(0.747, estimate.Accuracy, 2 * estimate.AccuracyError);
        V1.BatchProgress[] progress = [.. updates.SelectMany(update => update.Batches)];
        Assert.Equal(Enumerable.Range(0, 8), progress.Select(batch => batch.Index));
        Assert.All(progress, batch => Assert.Equal(0.747, batch.Accuracy, 4 * batch.AccuracyError));
        Assert.Equal(estimate.Accuracy, progress[^1].Accuracy);

        int[] ones = new int[1024];
        batches.ForEach(
            batch => batch.Outcomes.Index().ToList().ForEach(shot => ones[batch.Points[shot.Index / batch.ShotsPerPoint]] += shot.Item));
        Assert.Equal(ones, details.Ones);
        Assert.Equal(ones.Select(count => count / 32.0), details.FractionOnes);
        Assert.Equal(Repository.ExampleCircuit.Layers, CircuitFile.Parse(details.Circuit.Json, "stored").Layers);
        Assert.Equal(Requests.Example().Classification.Dataset, details.Dataset);
        Assert.Equal(13_800, Assert.Single(details.Calibrations).Values["cross_kerr_hz"]);
        Assert.Equal(4000, JsonElement.Parse(details.ConfigJson).GetProperty("pulses.shot_wait_us").GetDouble());
        Assert.Matches(@"^\d+\.\d+\.\d+", details.SoftwareVersion);
    }

    [Fact]
    public async Task A_dry_run_gives_the_shape_and_stores_nothing()
    {
        V1.CompileResponse shape = await _lab.Runs.CompileAsync(new() { Experiment = Requests.Example() });

        Assert.Equal((1024, 32, 32_768, 10_760), (shape.Points, shape.ShotsPerPoint, shape.TotalShots, shape.ProtocolNanoseconds));
        Assert.Equal(131.5, shape.InstrumentSeconds, 0.1);
        Assert.Equal(["U", "sensing", "U†", "final rotation", "readout"], shape.Stages.Select(stage => stage.Name));
        Assert.Empty((await _lab.Runs.ListRunsAsync(new())).Runs);
    }

    [Fact]
    public async Task The_same_input_compiles_to_the_same_bytes_also_after_a_restart()
    {
        Dictionary<string, byte[]> first = await _lab.Runs.CompileFiles(new() { Experiment = Requests.SmallCat(8) }).ToFilesAsync();
        await _lab.RestartAsync();

        Assert.Equal(first, await _lab.Runs.CompileFiles(new() { Experiment = Requests.SmallCat(8) }).ToFilesAsync());
        Assert.Equal(128 + (4 * 6 * 240 * sizeof(float)), first["samples/slot-1.npy"].Length);
    }

    [Fact]
    public async Task Bad_input_is_an_invalid_argument_that_names_its_place_and_nothing_is_queued()
    {
        foreach ((Action<V1.Experiment> spoil, string[] mentions) in BadExperiments.Values)
        {
            V1.Experiment experiment = Requests.SmallCat(8);
            spoil(experiment);

            RpcException error =
                await _lab.Runs.SubmitRunAsync(new() { Experiment = experiment }).RefusedAsync(StatusCode.InvalidArgument, mentions);

            Assert.StartsWith(
                Assert.Single(error.GetRpcStatus()!.GetDetail<BadRequest>().FieldViolations).Field,
                error.Status.Detail,
                StringComparison.Ordinal);
        }

        Assert.Empty((await _lab.Jobs.ListJobsAsync(new())).Jobs);
        await _lab.Runs.GetRunAsync(new() { RunId = "'; DROP TABLE jobs; --" }).RefusedAsync(StatusCode.NotFound, "no run");
    }

    [Fact]
    public async Task A_message_is_read_up_to_the_size_limit_and_refused_past_it()
    {
        V1.Experiment experiment = Requests.SmallCat(8);
        experiment.Classification.Circuit.Json = new string(' ', 40 << 20);
        await _lab.Runs.CompileAsync(new() { Experiment = experiment }).RefusedAsync(StatusCode.InvalidArgument, "longer than the limit");

        experiment.Classification.Circuit.Json = new string(' ', 65 << 20);
        await _lab.Runs.CompileAsync(new() { Experiment = experiment }).RefusedAsync(StatusCode.ResourceExhausted, "size");
        _lab.TakeErrors();
    }

    [Fact]
    public async Task Predict_uses_the_belief_and_never_the_truth()
    {
        QutipReference reference = QutipReference.Named("spiral, depth 12");
        await _lab.RestartAsync("simulator.cross_kerr_hz=9000", "simulator.t1_us=21");

        V1.PredictResponse response = await new V1.ModelService.ModelServiceClient(_lab.Channel)
            .PredictAsync(new() { Circuit = reference.Circuit.ToMessage(), Points = reference.Points.ToMessage(), Model = V1.Model.Noisy });

        Expect.Close(reference.Noisy, response.ExcitedProbability, 1e-3);
        Expect.Close([.. reference.Noisy.Select(excited => 0.04 + (0.91 * excited))], response.ProbabilityOfOne, 1e-3);
    }

    [Fact]
    public async Task A_response_map_shows_the_cats_fringe_on_its_polar_grid()
    {
        V1.RunDetails map = await _lab.RunToEndAsync(
            new() { ResponseMap = new() { Circuit = Cat.OfDepth(1).ToMessage(), Radius = 6, Radii = 3, Angles = 4 } });

        Assert.Equal((12, 128, null), (map.Run.Points, map.Run.ShotsPerPoint, map.Run.Estimate));
        Expect.Close([0, 2, 0, -2, 0, 4, 0, -4, 0, 6, 0, -6], map.Dataset.AlphaP, 1e-12);
        Assert.All(
            map.FractionOnes.Zip(map.Dataset.AlphaP),
            point => Expect.WithinShotNoise(0.05 + (0.89 * Math.Pow(Math.Sin(0.24 * point.Second), 2)), point.First, 128));
    }

    [Fact]
    public async Task Sequences_of_the_users_own_play_as_written()
    {
        V1.SequenceStep flip = new() { Rotation = new() { Theta = Math.PI } };

        // 100 samples of this height have the area of the calibrated π pulse: 0.5 × 53.525 ns.
        V1.SequenceStep square = new() { QubitEnvelope = new() { Real = { Enumerable.Repeat(0.5 * 53.525 * 2.4 / 100, 100) } } };
        V1.SequenceStep beside = new() { Displacement = new() { Real = 1 }, StartNs = 0 };
        V1.Sequences own =
            Sequences([], [flip], [square], [flip, beside, new() { WaitNs = 30_000.1 }], [new() { Ecd = new() { Real = 0.2 } }]);

        V1.RunDetails run = await _lab.RunToEndAsync(new() { Sequences = own, ShotsPerPoint = 1000 });

        Assert.All(
            run.FractionOnes.Zip([0.04, 0.95, 0.95, 0.04 + (0.91 / Math.E), 0.945]),
            point => Expect.WithinShotNoise(point.Second, point.First, 1000));
        Expect.Mentions(Assert.Single(run.Run.Job.Warnings), "sequences[3].steps[2].wait_ns = 30000.1 is played as 30000");
    }

    [Fact]
    public async Task A_run_stops_at_its_target_error_or_says_that_it_could_not()
    {
        V1.Experiment experiment = Requests.Example();
        experiment.Classification.TargetError = 0.007;
        V1.Experiment hopeless = Requests.SmallCat(8);
        hopeless.Classification.TargetError = 0.001;

        V1.Run run = (await _lab.RunToEndAsync(experiment)).Run;
        List<V1.RunUpdate> history = await _lab.Runs.WatchRun(new() { RunId = run.Job.JobId }).ToListAsync();

        Assert.Equal(V1.JobState.Completed, run.Job.State);
        Assert.InRange(run.Job.Done, 1, run.Job.Total - 1);
        Assert.Equal(
            [.. Enumerable.Repeat(false, run.BatchesStored - 1), true], history[0].Batches.Select(batch => batch.AccuracyError <= 0.007));
        Expect.Mentions(Assert.Single((await _lab.RunToEndAsync(hopeless)).Run.Job.Warnings), "did not reach its target");
    }

    [Fact]
    public async Task A_target_below_the_scatter_of_the_points_is_flagged_after_the_first_round()
    {
        async Task<V1.Run> RunAsync(double target)
        {
            V1.Experiment experiment = Requests.Example();
            (experiment.ShotsPerPoint, experiment.Classification.TargetError) = (96, target);
            return (await _lab.RunToEndAsync(experiment)).Run;
        }

        // The floor is the standard error of the two classes' means, on the model's exact probabilities.
        V1.Classification task = Requests.Example().Classification;
        V1.PredictResponse model = await new V1.ModelService.ModelServiceClient(_lab.Channel)
            .PredictAsync(new() { Circuit = task.Circuit, Points = task.Dataset });
        double floor = 0.5 * Math.Sqrt(model.ProbabilityOfOne.Zip(task.Dataset.Labels)
            .GroupBy(point => point.Second, point => point.First).Sum(ones => ones.Variance() / ones.Count()));

        V1.Run hopeless = await RunAsync(0.8 * floor);
        V1.Run reachable = await RunAsync(1.2 * floor);

        string stated = Regex.Match(hopeless.Job.Warnings[0], @"error of about ([\d.]+), above the target").Groups[1].Value;
        Assert.Equal(1, double.Parse(stated, CultureInfo.InvariantCulture) / floor, 0.1);
        Assert.Equal(2, hopeless.Job.Warnings.Count);
        Assert.Empty(reachable.Job.Warnings);
        Assert.InRange(reachable.Job.Done, (32 * 1024) + 1, reachable.Job.Total - 1);
    }

    [Fact]
    public async Task A_sweep_queues_all_of_its_circuits_or_none_and_a_retry_finds_them()
    {
        V1.SubmitSweepRequest sweep = new()
        {
            Circuits = { Cat.OfDepth(1).ToMessage(), Cat.OfDepth(6).ToMessage(), new V1.Circuit { Gates = OneLayer(1, 0.5) } },
            Dataset = Requests.SmallCat(1).Classification.Dataset,
            ShotsPerPoint = 500,
            Options = new() { IdempotencyKey = "night", Seed = 3 },
        };
        await _lab.Runs.SubmitSweepAsync(sweep).RefusedAsync(StatusCode.InvalidArgument, "circuits[2] layers[0]");
        Assert.Empty((await _lab.Runs.ListRunsAsync(new())).Runs);
        sweep.Circuits.RemoveAt(2);

        string[] ids = [.. (await _lab.Runs.SubmitSweepAsync(sweep)).Runs.Select(run => run.Job.JobId)];

        Assert.Equal(ids, (await _lab.Runs.SubmitSweepAsync(sweep)).Runs.Select(run => run.Job.JobId));
        Assert.Equal(0.53, (await _lab.EndOfAsync(ids[0])).Run.Estimate.Accuracy, 0.03);
        Assert.Equal(0.5 + (0.5 * 0.91 * (0.9278 - 0.0647)), (await _lab.EndOfAsync(ids[1])).Run.Estimate.Accuracy, 0.03);
    }

    [Fact]
    public async Task Rescoring_with_the_true_angle_recovers_a_run_and_changes_nothing()
    {
        await _lab.RestartAsync("simulator.readout_angle_radians=1.5708");
        V1.RunDetails blind = await _lab.RunToEndAsync(Requests.SmallCat(500));

        V1.RunDetails rescored = await _lab.Runs.RescoreRunAsync(new() { RunId = blind.Run.Job.JobId, AngleRadians = 1.5708 });

        Assert.Equal(0.5, blind.Run.Estimate.Accuracy, 0.05);
        Assert.Equal(0.5 + (0.5 * 0.91 * (0.9278 - 0.0647)), rescored.Run.Estimate.Accuracy, 0.03);
        Assert.Equal(blind, await _lab.Runs.GetRunAsync(new() { RunId = blind.Run.Job.JobId }));
    }

    [Fact]
    public async Task Lists_come_newest_first_in_pages()
    {
        List<string> submitted = [];
        for (int run = 0; run < 5; run++)
        {
            submitted.Insert(0, await _lab.SubmitAsync(Requests.SmallCat(1)));
        }

        V1.ListRunsResponse first = await _lab.Runs.ListRunsAsync(new() { PageSize = 3 });
        V1.ListRunsResponse second = await _lab.Runs.ListRunsAsync(new() { PageSize = 3, PageToken = first.NextPageToken });

        Assert.Equal(submitted, first.Runs.Concat(second.Runs).Select(run => run.Job.JobId));
        Assert.Empty(second.NextPageToken);
    }

    private static V1.Gates OneLayer(double theta, double beta) =>
        new() { Layers = { new V1.Layer { Theta = theta, BetaMagnitude = beta } }, FinalRotation = new() };

    [Fact]
    public async Task An_active_reset_follows_known_displacements_and_falls_back_to_the_wait_for_the_users_own()
    {
        await _lab.RestartAsync("pulses.reset=active");
        async Task<(double PeriodUs, string[] Warnings)> PlayAsync(V1.SequenceStep step)
        {
            V1.Run run = (await _lab.RunToEndAsync(new() { Sequences = Sequences([step]), ShotsPerPoint = 100 })).Run;
            return (run.InstrumentSeconds * 1e6 / 100, [.. run.Job.Warnings]);
        }

        (double knownUs, string[] ofKnown) = await PlayAsync(new() { Displacement = new() { Real = 8 } });
        (double qubitUs, string[] ofQubit) = await PlayAsync(new() { QubitEnvelope = new() { Real = { 0.5, 0.5 } } });
        (double ownUs, string[] ofOwn) = await PlayAsync(new() { OscillatorEnvelope = new() { Real = { 0.5, 0.5 } } });

        Assert.InRange(knownUs, 100, 500);
        Assert.Equal(8 * 30, qubitUs, 3.0);
        Assert.Equal(4000, ownUs, 3.0);
        Assert.Empty(ofKnown.Concat(ofQubit));
        Expect.Mentions(Assert.Single(ofOwn), "pulses.reset", "your own oscillator pulses", "4000 µs");
    }

    private static V1.Sequences Sequences(params V1.SequenceStep[][] points) =>
        new() { Sequences_ = { points.Select(steps => new V1.Sequence { Steps = { steps } }) } };
}
