using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Simulator;

namespace Qcds.Lab.Training.Tests;

public sealed class TrainerTests
{
    private static readonly DeviceParameters Device = new();
    private static readonly Dataset Loose = SensingTask.Named("spiral", winding: 2, radius: 7.2).Draw(48, seed: 1, TaskSplit.Train);
    private static readonly TrainingOptions Quick = new(5) { Evaluations = 1500, Seed = 1 };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_recipe_trains_under_the_Kerr_terms_and_records_them(bool papers)
    {
        DeviceParameters kerr = new(new DeviceModel { SecondOrderCrossKerrHz = 40, OscillatorKerrHz = 20 });
        TrainingOptions options = papers ? new(5) { Recipe = Recipe.Paper, Restarts = 2, Epochs = 300, Seed = 1 } : Quick;
        double Accuracy(Circuit circuit) => Loose.Accuracy(Prediction.ExcitedProbability(circuit, Loose.Points, kerr, PhysicsModel.Pulse));

        TrainingResult result = Trainer.Train(Loose, kerr, options);

        Assert.Equal(Accuracy(result.Circuit), result.Record.PulseAccuracy, 3e-4);
        Assert.True(Accuracy(result.Circuit) > Accuracy(Trainer.Train(Loose, Device, options).Circuit));
        Assert.Null(result.Circuit.StaleWarning(kerr));
        Expect.Mentions(result.Circuit.StaleWarning(Device)!, "second_order_cross_kerr_hz was 40", "oscillator_kerr_hz was 20");
    }

    [Fact]
    public void A_doubled_weight_trains_the_circuit_of_a_row_that_is_listed_twice()
    {
        int[] rows = [.. Enumerable.Range(0, Loose.Count)];
        Dataset weighted = new(Loose.Points, Loose.Labels, [.. rows.Select(row => (double)(row % 3))]);
        Dataset listed = Loose.Subset(rows.SelectMany(row => Enumerable.Repeat(row, row % 3)));
        TrainingOptions options = new(2) { Evaluations = 200, Seed = 1 };

        Assert.Equal(
            GateLayout.Flatten(Trainer.Train(listed, Device, options).Circuit),
            GateLayout.Flatten(Trainer.Train(weighted, Device, options).Circuit));
    }

    [Fact]
    public void Training_follows_the_heavy_points()
    {
        // Class B lies on both sides of A, and one cat can serve only one side: at best Pe = ½ + ½ sin(2|β|x).
        PointSet points = new("sides", [0, new Complex(-2, 0), new Complex(2, 0), new Complex(0, 5)]);
        Dataset dataset = new(points, [ClassLabel.A, ClassLabel.B, ClassLabel.B, ClassLabel.B], [0.5, 1e-4, 0.7, 0]);

        TrainingResult result = Trainer.Train(dataset, Device, new TrainingOptions(1));

        double[] excited = Prediction.ExcitedProbability(result.Circuit, points, Device, PhysicsModel.Pulse);
        Assert.Equal(Math.Sin(2 * 0.24), excited[2] - excited[0], 0.02);
        Assert.Equal(0.5 + ((excited[2] - excited[0]) / 2), result.Record.PulseAccuracy, 1e-3);
    }

    [Fact]
    public void The_Torch_engine_refuses_Kerr_terms() => Expect.Refusal(
        () => Trainer.Check(Loose, new DeviceParameters(KerrReference.PaperDevice), Quick with { Engine = EngineKind.TorchCpu }),
        "engine",
        "second_order_cross_kerr_hz = 10");

    [Fact]
    public void One_layer_learns_the_best_cat_for_two_points()
    {
        // Pe = ½ + ½ sin(2|β|x) at best, for x = ±1.
        Dataset two = new(new PointSet("two", [new Complex(-1, 0), new Complex(1, 0)]), [ClassLabel.A, ClassLabel.B]);

        TrainingRecord record = Trainer.Train(two, Device, new TrainingOptions(1)).Record;

        Assert.Equal(0.5 + (0.5 * Math.Sin(2 * 0.24)), record.PulseAccuracy, 2e-3);
        Assert.Equal(0.12 * 0.12, record.PhotonNumber, 2e-4);
    }

    [Fact]
    public async Task The_headline_spiral_reaches_its_accuracy_on_fresh_points_and_on_the_simulator()
    {
        Dataset training = SensingTask.Named("spiral").Draw(256, seed: 1, TaskSplit.Train);

        Circuit circuit = Trainer.Train(training, Device, new TrainingOptions(12) { Evaluations = 30_000, Seed = 1 }).Circuit;

        Assert.InRange(PulseAccuracy(circuit, Repository.ExampleDataset), 0.84, 1);
        Assert.InRange(await SimulatedAccuracyAsync(circuit, Repository.ExampleDataset), 0.73, 1);
        Assert.Equal(PulseAccuracy(circuit, training), circuit.Training!.PulseAccuracy, 5e-5);
        Assert.Equal(await SimulatedAccuracyAsync(circuit, training), circuit.Training.PredictedAccuracy, 0.012);
        Assert.Equal(Device, circuit.Training.Calibration);
        Assert.Null(circuit.SecondHalf);
        Assert.All(circuit.Layers, layer => Assert.Equal(0.24, layer.BetaMagnitude));
    }

    [Fact]
    public async Task A_short_U_and_a_long_second_half_beat_two_mode_squeezing_of_3_dB()
    {
        Dataset training = SensingTask.Named("spiral").Draw(1024, seed: 1, TaskSplit.Train);

        Circuit circuit =
            Trainer.Train(training, Device, new TrainingOptions(6) { SecondDepth = 14, Evaluations = 25_000, Seed = 1 }).Circuit;

        Assert.Equal((6, 14), (circuit.Depth, circuit.SecondHalf!.Count));
        Assert.InRange(await SimulatedAccuracyAsync(circuit, Repository.ExampleDataset), 0.785, 1);
    }

    [Theory]
    [InlineData("plus", 1, 3, 6)]
    [InlineData("rings", 2, 6, 10)]
    [InlineData("spiral", 2, 6, 10)]
    public void Accuracy_rises_with_depth(string name, int shallow, int middle, int deep)
    {
        SensingTask task = PaperTasks.Named(name);
        double At(int depth) => PulseAccuracy(
            Trainer.Train(task.Draw(128, 1, TaskSplit.Train), Device, Quick with { Depth = depth }).Circuit,
            task.Draw(256, 1, TaskSplit.Test));

        double between = At(middle);

        Assert.True(At(shallow) + 0.02 < between && between + 0.02 < At(deep));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_seed_fixes_the_circuit_whatever_the_threads(bool paper)
    {
        TrainingOptions options = paper ? new TrainingOptions(4) { Recipe = Recipe.Paper, Restarts = 5, Epochs = 50 } : Quick;
        string Trained(ulong seed, int threads) =>
            CircuitFile.ToJson(
                Trainer.Train(Loose, Device, options with { Seed = seed, Threads = threads }).Circuit with { Training = null });

        Assert.Equal(Trained(1, threads: 1), Trained(1, threads: 4));
        Assert.NotEqual(Trained(1, threads: 1), Trained(2, threads: 1));
    }

    [Fact]
    public void The_papers_recipe_makes_one_evaluation_an_epoch_and_keeps_its_best_start()
    {
        TrainingResult Trained(int restarts, int epochs) =>
            Trainer.Train(Loose, Device, new TrainingOptions(6) { Recipe = Recipe.Paper, Restarts = restarts, Epochs = epochs, Seed = 4 });

        (TrainingResult first, TrainingResult second, TrainingResult longer, TrainingResult best) =
            (Trained(1, 1), Trained(1, 2), Trained(1, 300), Trained(6, 300));

        Assert.Equal(1800, best.Evaluations);
        Assert.InRange(longer.Record.PulseAccuracy, first.Record.PulseAccuracy + 0.05, 1);
        Assert.InRange(best.Record.PulseAccuracy, longer.Record.PulseAccuracy + 1e-3, 1);

        // While the gradient holds steady, Adam moves each variable by its learning rate; an amplitude of 1 is π.
        Assert.Equal(5e-3 * Math.PI, Math.Abs(second.Circuit.Layers[0].Rotation.Theta - first.Circuit.Layers[0].Rotation.Theta), 1e-3);
        Assert.Equal(5e-3, Math.Abs(second.Circuit.Layers[0].BetaPhase - first.Circuit.Layers[0].BetaPhase), 5e-4);
    }

    [Fact]
    public void A_range_picks_a_shallower_circuit_on_a_noisier_device()
    {
        TrainingOptions options = new(new DepthRange(1, 7)) { Evaluations = 1500, Seed = 1 };
        Dataset plus = SensingTask.Named("plus").Draw(100, seed: 1, TaskSplit.Train);

        TrainingResult quiet = Trainer.Train(plus, Device.WithModel(m => m with { T1Us = 3000, T2EchoUs = 4000 }), options);
        TrainingResult noisy = Trainer.Train(plus, Device.WithModel(m => m with { T1Us = 2, T2EchoUs = 2, T2RamseyUs = 2 }), options);

        Assert.Equal(7, quiet.Layouts.Count);
        Assert.InRange(quiet.Circuit.Depth, 5, 7);
        Assert.InRange(noisy.Circuit.Depth, 1, 3);
    }

    [Fact]
    public void The_penalty_trades_accuracy_for_photons_up_to_the_allowed_loss()
    {
        Dataset small = SensingTask.Named("spiral", winding: 0.5, radius: 1.5).Draw(100, seed: 1, TaskSplit.Train);
        TrainingOptions options = Quick with { Depth = 8 };

        TrainingRecord free = Trainer.Train(small, Device, options).Record;
        TrainingRecord limited = Trainer.Train(small, Device, options with { PhotonPenalty = 3, MaxAccuracyLoss = 0.04 }).Record;
        TrainingRecord full = Trainer.Train(small, Device, options with { PhotonPenalty = 3 }).Record;

        Assert.True(full.PhotonNumber < 0.8 * limited.PhotonNumber && limited.PhotonNumber < 0.9 * free.PhotonNumber);
        Assert.InRange(free.PulseAccuracy - limited.PulseAccuracy, 0, 0.05);
    }

    [Fact]
    public void A_robust_circuit_does_better_on_devices_that_are_off()
    {
        CalibrationUncertainty uncertainty =
            new(new Dictionary<string, double> { ["displacement_scale"] = 2, ["qubit_frequency_hz"] = 2e5 });
        double WhenOff(TrainingOptions options)
        {
            CompiledCircuit compiled =
                CircuitCompiler.Compile(Trainer.Train(Loose, Device, options).Circuit, Loose.Points, Device, new PulseSettings());
            return (from scale in (double[])[22.2, 26.2]
                    from hz in (double[])[7.3088e9, 7.3092e9]
                    select Loose.Accuracy(
                        ProgramModel.Lossless(
                            compiled.Program, Device.Model with { DisplacementScale = scale, QubitFrequencyHz = hz }))).Average();
        }

        Assert.True(WhenOff(Quick with { Depth = 8, Uncertainty = uncertainty }) > WhenOff(Quick with { Depth = 8 }) + 0.01);
    }

    [Fact]
    public void The_errors_of_a_joint_fit_leave_the_photon_shift_where_it_was_measured()
    {
        Dictionary<string, double> errors = new() { ["cross_kerr_hz"] = 276, ["displacement_scale"] = 0.242, ["t1_us"] = 1 };

        IReadOnlyList<DeviceModel> corners = CalibrationUncertainty.OfCalibration(errors).Corners(Device);

        Assert.Equal(0.242, Math.Sqrt(corners.Average(corner => Math.Pow(corner.DisplacementScale - 24.2, 2))), 1e-9);
        Assert.All(corners, corner => Assert.Equal(1, corner.CrossKerrHz / 13_800 * Math.Pow(corner.DisplacementScale / 24.2, 2), 1e-3));
    }

    [Fact]
    public void Depth_60_trains_and_its_record_agrees_with_the_compiled_pulses()
    {
        Dataset small = SensingTask.Named("spiral", winding: 1, scale: 0.1).Draw(8, seed: 1, TaskSplit.Train);

        Circuit circuit = Trainer.Train(small, Device, new TrainingOptions(60) { Evaluations = 100, Lossless = true }).Circuit;

        Assert.InRange(circuit.Training!.PulseAccuracy, 0.85, 1);
        Assert.Equal(PulseAccuracy(circuit, small), circuit.Training.PredictedAccuracy, 3e-4);
    }

    [Fact]
    public void Bad_requests_are_refused_before_any_work()
    {
        void Refused(TrainingOptions options, params string[] mentions) =>
            Expect.Refusal(() => Trainer.Check(Loose, Device, options), mentions);
        static CalibrationUncertainty Error(string key, double value) => new(new Dictionary<string, double> { [key] = value });

        Refused(new TrainingOptions(0), "depth", "200");
        Refused(new TrainingOptions(new DepthRange(9, 3)), "depth", "empty");
        Refused(new TrainingOptions(new DepthRange(1, 50)) { SecondDepth = new DepthRange(1, 50) }, "2500", "200");
        Refused(Quick with { Engine = EngineKind.TorchCpu }, "engine", "-p:Torch=cpu");
        Refused(Quick with { Restarts = 3 }, "restarts", "paper");
        Refused(Quick with { Recipe = Recipe.Paper }, "evaluations", "default");
        Refused(Quick with { PhotonPenalty = double.NaN }, "photon_penalty");
        Refused(Quick with { MaxAccuracyLoss = 0.01 }, "max_accuracy_loss", "photon_penalty");
        Refused(Quick with { Uncertainty = Error("t1_us", 1) }, "t1_us", "cross_kerr_hz");
        Refused(Quick with { Uncertainty = Error("cross_kerr_hz", 9000) }, "uncertainty.cross_kerr_hz", "2760");
        Expect.Refusal(
            () => Trainer.Check(Loose, Device.WithModel(m => m with { CrossKerrHz = 1e6 }), Quick),
            "cross_kerr_hz",
            "smaller displacements");
        Expect.Refusal(
            () => Trainer.Check(Loose, Device.WithModel(m => m with { CrossKerrHz = 12_000 }), Quick),
            "device.beta_magnitude",
            "ecd_gap_ns");
        Expect.Refusal(
            () => Trainer.Check(SensingTask.Named("line", radius: 99).Draw(9, 1, TaskSplit.Train), Device, Quick), "row", "24.2");
    }

    private static double PulseAccuracy(Circuit circuit, Dataset dataset) =>
        dataset.Accuracy(Prediction.ExcitedProbability(circuit, dataset.Points, Device, PhysicsModel.Pulse));

    private static async Task<double> SimulatedAccuracyAsync(Circuit circuit, Dataset dataset)
    {
        await using SimulatorDriver driver = new(new SimulatorSettings(Device.Model), TimeProvider.System);
        return dataset.Accuracy(
            await driver.FractionOnesAsync(
                CircuitCompiler.Compile(circuit, dataset.Points, Device, new PulseSettings()).Program, shots: 32));
    }
}
