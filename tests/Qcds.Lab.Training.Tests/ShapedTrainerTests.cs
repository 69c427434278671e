using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training.Shaped;

namespace Qcds.Lab.Training.Tests;

public sealed class ShapedTrainerTests
{
    private static readonly DeviceParameters Paper = new(KerrReference.PaperDevice);
    private static readonly Dataset Loose = SensingTask.Named("spiral", winding: 1, radius: 5).Draw(24, seed: 1, TaskSplit.Train);

    private static readonly TrainingOptions Quick =
        new(default(DepthRange)) { Recipe = Recipe.Shaped, Evaluations = 800, Seed = 1, Shape = new ShapedOptions { DurationNs = 1100 } };

    [Fact]
    public void The_gradient_through_the_splines_and_the_penalty_agrees_with_finite_differences()
    {
        SplineAnsatz ansatz = new(new ShapedLayout(8, 14), Paper, new DriveLimits());
        DeviceModel[] devices = [Paper.Model, Paper.Model with { OscillatorDelayNs = 3, PiAmplitude = 0.48, DisplacementScale = 25 }];
        ShapedModel model =
            new(Paper, devices, ShapedDescent.AgainstChance(WeightedPoint.Of(Loose)), Resolution.Fine, WithDecoherence: true);
        ShapedGradient solver =
            new(model, ansatz.NodesBefore, ansatz.NodesAfter, SplineAnsatz.BoundsOf(Paper.Model, ansatz.Limits), levels: 12, threads: 1);
        double[] variables = [.. Starts.Draw(ansatz.Layout, new SeededRandom(3)).Select(value => 3.5 * value)];
        (double[] gradient, DriveNodes byDrives) = (new double[variables.Length], new DriveNodes(ansatz.Drives.Rabi.Length));
        (double Loss, double Penalty) At(int variable, double step, double[] into)
        {
            ansatz.Set([.. variables.Select((value, index) => index == variable ? value + step : value)]);
            double accuracy = solver.Evaluate(ansatz.Drives, byDrives).Accuracy;
            double penalty = ansatz.ToLossGradient(byDrives, stiffness: 0.01, into);
            return (penalty - accuracy, penalty);
        }

        double Difference(int variable) =>
            (At(variable, 0.01, new double[variables.Length]).Loss - At(variable, -0.01, new double[variables.Length]).Loss) / 0.02;

        Assert.InRange(At(0, 0, gradient).Penalty, 1e-3, 1);
        Expect.Close([.. variables.Select((_, variable) => Difference(variable))], gradient, 3e-4);
        Assert.True(gradient.Count(value => Math.Abs(value) > 3e-3) > gradient.Length / 2);
    }

    [Fact]
    public void Drives_that_are_scaled_down_to_their_limits_say_by_how_much()
    {
        ShapedLayout layout = new(10, 20);
        string? WarningAt(double shareOfLimit)
        {
            // The qubit's drive is one smooth bump in each half, and the oscillator's is off.
            double[] variables = new double[4 * layout.Coefficients];
            SplineAnsatz.RabiOf(variables).Fill(shareOfLimit);
            return DriveEasing.WithinLimits(new ShapedCandidate(layout, StartKind.AllAtOnce, variables), Paper, new DriveLimits()).Warning;
        }

        Assert.Null(WarningAt(0.9));
        Expect.Mentions(WarningAt(1.25)!, "the qubit's by 20%", "the oscillator's by 0%");
    }

    [Fact]
    public void Training_sees_a_device_that_is_not_as_calibrated_as_the_compiled_samples_do()
    {
        SplineAnsatz ansatz = new(new ShapedLayout(10, 20), Paper, new DriveLimits());
        ansatz.Set(Starts.Draw(ansatz.Layout, new SeededRandom(4)));
        DeviceModel truth =
            Paper.Model with { CrossKerrHz = 14_200, PiAmplitude = 0.49, QubitFrequencyHz = 7.30905e9, OscillatorDelayNs = 2 };
        double[] excited = new double[Loose.Count];

        new ShapedGradient(
                new ShapedModel(Paper, [truth], WeightedPoint.Of(Loose), Resolution.Fine, WithDecoherence: false),
                ansatz.NodesBefore,
                ansatz.NodesAfter,
                SplineAnsatz.BoundsOf(Paper.Model, ansatz.Limits),
                levels: 14)
            .Evaluate(ansatz.Drives, null, excited);

        CompiledCircuit compiled =
            CircuitCompiler.Compile(Circuit.Shaped("random", ansatz.ToDrives()), Loose.Points, Paper, new PulseSettings());
        Expect.Close(ProgramModel.Lossless(compiled.Program, truth), excited, 1e-3);
    }

    /// <summary>A cat tells these apart perfectly, and the readout then allows (0.96 + 0.95) / 2.</summary>
    [Fact]
    public void Two_spots_are_told_apart_about_as_well_as_the_readout_allows()
    {
        Dataset two = new(new PointSet("two", [new Complex(-3, 0), new Complex(3, 0)]), [ClassLabel.A, ClassLabel.B]);

        TrainingRecord record = Trainer.Train(two, Paper, Quick).Record;

        Assert.InRange(record.PulseAccuracy, 0.99, 1.001);
        Assert.InRange(record.PredictedAccuracy, 0.94, 0.955);
    }

    [Theory]
    [InlineData(21.3, 1, 30e6)]
    [InlineData(12, 0.5, 15e6)]
    public void The_compiled_samples_keep_the_limits_and_give_the_reported_accuracy(double displacement, double rabi, double bandwidthHz)
    {
        DriveLimits limits = new() { Displacement = displacement, RabiOverPiPulse = rabi, BandwidthHz = bandwidthHz };

        Circuit protocol = Trainer.Train(Loose, Paper, Quick with { Shape = Quick.Shape! with { Limits = limits } }).Circuit;

        ShapedSamples.KeepTheirLimits(protocol, Paper);
        Assert.Equal((limits, 1000), (protocol.Drives!.Limits, protocol.Drives.Before.DurationNs + protocol.Drives.After.DurationNs));
        double played = Loose.Accuracy(Prediction.ExcitedProbability(protocol, Loose.Points, Paper, PhysicsModel.Pulse));
        Assert.Equal(played, protocol.Training!.PulseAccuracy, 5e-4);
        Assert.InRange(played, 0.65, 1);
    }

    [Fact]
    public void A_stopped_training_keeps_the_limits_and_resumes_to_the_same_protocol_on_any_threads()
    {
        using CancellationTokenSource stop = new();
        TrainingOptions options = Quick with { Evaluations = 1000 };
        void StopAfterARound(TrainingProgress progress) => (progress.Checkpoint.Shaped!.Round > 0 ? stop : null)?.Cancel();

        TrainingResult stopped =
            Trainer.Train(Loose, Paper, options, new TrainingControl { Progress = StopAfterARound, Cancellation = stop.Token });
        TrainingResult resumed = Trainer.Train(Loose, Paper, options, new TrainingControl { ResumeFrom = stopped.Checkpoint });

        Assert.True(stopped.WasCancelled && stopped.Evaluations < resumed.Evaluations);
        ShapedSamples.KeepTheirLimits(stopped.Circuit, Paper);
        Assert.Equal(
            CircuitFile.ToJson(Trainer.Train(Loose, Paper, options with { Threads = 1 }).Circuit), CircuitFile.ToJson(resumed.Circuit));
    }

    [Fact]
    public void Training_for_an_uncertain_device_does_better_on_such_devices()
    {
        TrainingOptions options = Quick with { Evaluations = 2400 };
        CalibrationUncertainty errors = new(new Dictionary<string, double> { ["oscillator_delay_ns"] = 10, ["displacement_scale"] = 1.5 });
        double OnSuchDevices(TrainingOptions trained)
        {
            Circuit protocol = Trainer.Train(Loose, Paper, trained).Circuit;
            CompiledCircuit compiled = CircuitCompiler.Compile(protocol, Loose.Points, Paper, new PulseSettings());
            return (from ns in (double[])[-10, 10]
                    from scale in (double[])[22.7, 25.7]
                    select Loose.Accuracy(
                        ProgramModel.Lossless(compiled.Program, Paper.Model with { OscillatorDelayNs = ns, DisplacementScale = scale })))
                            .Average();
        }

        Assert.InRange(OnSuchDevices(options with { Uncertainty = errors }), OnSuchDevices(options) + 0.01, 1);
    }

    [Fact]
    public void The_likely_devices_have_the_errors_and_the_correlations_of_the_calibration()
    {
        CalibrationUncertainty errors = new(
            new Dictionary<string, double> { ["cross_kerr_hz"] = 100, ["second_order_cross_kerr_hz"] = 0.5, ["oscillator_delay_ns"] = 2 })
        {
            Correlations = new Dictionary<string, double> { ["cross_kerr_hz,second_order_cross_kerr_hz"] = -0.8 },
        };

        (double CrossKerr, double SecondOrder, double Delay)[] misses =
            [.. errors.Corners(Paper, shaped: true)
                .Select(device => (device.CrossKerrHz - 13_800, device.SecondOrderCrossKerrHz - 10, device.OscillatorDelayNs))];

        Assert.Equal(0, misses.Average(miss => miss.SecondOrder), 1e-9);
        Assert.Equal(0.25, misses.Average(miss => miss.SecondOrder * miss.SecondOrder), 1e-9);
        Assert.Equal(-0.8 * 100 * 0.5, misses.Average(miss => miss.CrossKerr * miss.SecondOrder), 1e-9);
        Assert.Equal(
            (4, 0), (misses.Average(miss => miss.Delay * miss.Delay), Math.Round(misses.Average(miss => miss.Delay * miss.CrossKerr), 9)));
    }

    [Fact]
    public void Options_that_do_not_fit_are_refused()
    {
        void Refused(TrainingOptions options, params string[] mentions) =>
            Expect.Refusal(() => Trainer.Check(Loose, Paper, options), mentions);

        Refused(Quick with { Depth = 5 }, "depth", "shaped");
        Refused(Quick with { PhotonPenalty = 1 }, "photon_penalty", "shaped");
        Refused(Quick with { Recipe = Recipe.Default, Depth = 5 }, "duration_ns", "shaped");
        Refused(Quick with { Shape = new ShapedOptions { DurationNs = 1111 } }, "duration_ns", "1111", "1100 and 1125");
        Refused(Quick with { Shape = new ShapedOptions { DurationNs = 100 } }, "duration_ns", "250");
        Refused(Quick with { Shape = new ShapedOptions { Limits = new DriveLimits { BandwidthHz = 30 } } }, "bandwidth_hz", "30");
    }
}
