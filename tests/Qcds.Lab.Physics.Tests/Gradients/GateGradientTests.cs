using System.Numerics;
using CsCheck;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Tests.Gradients;

/// <summary>The general solver's gradients.</summary>
public sealed class GateGradientTests
{
    private static readonly DeviceParameters Paper = new(KerrReference.PaperDevice);
    private static readonly Dataset Spiral = SensingTask.Named("spiral").Draw(20, seed: 1, TaskSplit.Train);

    [Fact]
    public void It_agrees_with_the_compiled_pulses_for_any_circuit_also_on_a_device_that_is_not_as_calibrated() =>
        Generators.Circuits(5).Hold(
            circuit =>
            {
                DeviceModel truth = Paper.Model with
                {
                    CrossKerrHz = 14_200,
                    OscillatorKerrHz = 7,
                    DisplacementScale = 23.9,
                    PiAmplitude = 0.49,
                    QubitFrequencyHz = 7.30905e9,
                };
                double[] expected =
                    ProgramModel.Lossless(CircuitCompiler.Compile(circuit, Spiral.Points, Paper, new PulseSettings()).Program, truth);
                double[] excited = new double[Spiral.Count];

                new PulseModel(WeightedPoint.Of(Spiral), Paper, 1e-6, [truth])
                    .Evaluator(GateLayout.Of(circuit), levels: 16)
                    .Evaluate(GateLayout.Flatten(circuit), [], excited: excited);

                Expect.Close(expected, excited, 3e-4);
            },
            count: 8);

    [Theory]
    [InlineData(4, null, 0)]
    [InlineData(2, 4, 20_000)]
    public void The_gradient_by_the_gates_agrees_with_finite_differences(int depth, int? secondDepth, double decayPerSecond)
    {
        const double Penalty = 0.2;
        GateLayout layout = new(depth, secondDepth);
        DeviceModel[] variants =
            [Paper.Model, Paper.Model with { PiAmplitude = 0.52, DisplacementScale = 25, QubitFrequencyHz = 7.3091e9 }];
        IEvaluator engine =
            new PulseModel(WeightedPoint.Of(Spiral), Paper, 1e-6, variants) { AlphaDecayPerSecond = decayPerSecond }.Evaluator(layout, 14);
        SeededRandom random = new(5);
        static bool IsTrained(int gate) => gate % GateLayout.PerLayer != GateLayout.BetaMagnitude;
        double[] gates = [.. Enumerable.Range(0, layout.Length).Select(gate => IsTrained(gate) ? 3 * random.NextDouble() : 0.24)];

        // A rotation by zero drives nothing, and still has a gradient.
        gates[GateLayout.PerLayer + GateLayout.Theta] = 0;
        double[] gradient = new double[gates.Length];
        engine.Evaluate(gates, gradient, Penalty);

        double Score(int gate, double step) =>
            engine.Evaluate([.. gates.Select((value, i) => i == gate ? value + step : value)], []) is var at
                ? at.Accuracy - (Penalty * at.PhotonNumber)
                : 0;
        Expect.Close([.. gates.Select((_, gate) => IsTrained(gate) ? Derivative(step => Score(gate, step), 0.04) : 0)], gradient, 2e-4);
        Assert.True(gradient.Count(derivative => Math.Abs(derivative) > 5e-3) > gradient.Length / 2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_gradient_by_both_drives_at_once_agrees_with_finite_differences(ulong seed)
    {
        SeededRandom random = new(seed);
        Slice slice = new(4, 2.5e-9);
        ProtocolGrid grid = new([.. Enumerable.Repeat(slice, 10)], [.. Enumerable.Repeat(slice, 25)]);
        Complex[] Waves(double size)
        {
            (double phase, double perStep) = (Math.Tau * random.NextDouble(), 0.03 + (0.05 * random.NextDouble()));
            return [.. Enumerable.Range(0, grid.Substeps)
                .Select(step => Complex.FromPolarCoordinates(size, phase + (perStep * step)) * Math.Sin(0.05 * step))];
        }

        (Complex[] rabi, Complex[] push, Complex[] rabiChange, Complex[] pushChange) = (Waves(0.1), Waves(0.3), Waves(0.02), Waves(0.01));
        DriveArea[] Drives(double byRabi, double byPush) =>
        [
            .. rabi.Select((_, step) => (rabi[step] + (byRabi * rabiChange[step])) is var area
                ? new DriveArea(area, Math.Max(area.Magnitude * area.Magnitude / 2.5e-9, 1e-30), push[step] + (byPush * pushChange[step]),
                    step is >= 80 and < 120 ? 1 / 40.0 : 0)
                : default),
        ];
        DriveGradient solver = new(
            Hamiltonian.ForTrajectories(Paper.Model with { OscillatorT1Us = 20 }), 1e5, grid, WeightedPoint.Of(Spiral), 14, 1e-7f);
        DriveArea[] gradient = new DriveArea[grid.Substeps];
        solver.Evaluate(Drives(0, 0), gradient);

        double Predicted(double byRabi, double byPush) => Drives(byRabi, byPush).Zip(Drives(-byRabi, -byPush), gradient).Sum(
            step => (Complex.Conjugate(step.Third.Rabi) * (step.First.Rabi - step.Second.Rabi)).Real
                + (step.Third.RabiSquared * (step.First.RabiSquared - step.Second.RabiSquared))
                + (Complex.Conjugate(step.Third.Push) * (step.First.Push - step.Second.Push)).Real) / 2;
        Assert.Equal(Derivative(step => solver.Evaluate(Drives(step, 0), []).Accuracy, 0.1), Predicted(1, 0), 1e-4);
        Assert.Equal(Derivative(step => solver.Evaluate(Drives(0, step), []).Accuracy, 0.1), Predicted(0, 1), 1e-4);
        Assert.True(double.Hypot(Predicted(1, 0), Predicted(0, 1)) > 2e-3);
    }

    [Fact]
    public void The_threads_do_not_change_a_bit_and_an_evaluation_allocates_nothing()
    {
        PulseModel model = new(WeightedPoint.Of(Spiral), Paper, 2e-5);
        double[] gates = GateLayout.Flatten(Repository.ExampleCircuit);
        (double[] alone, double[] shared) = (new double[gates.Length], new double[gates.Length]);
        IEvaluator one = model.Evaluator(new GateLayout(12), levels: 10, threads: 1);

        Assert.Equal(one.Evaluate(gates, alone), model.Evaluator(new GateLayout(12), levels: 10, threads: 3).Evaluate(gates, shared));
        Assert.Equal(alone, shared);
        long before = GC.GetAllocatedBytesForCurrentThread();
        one.Evaluate(gates, alone);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void A_cutoff_that_is_too_low_shows_as_leakage()
    {
        double Leakage(int levels) => new PulseModel(WeightedPoint.Of(Spiral), Paper, 2e-5)
            .Evaluator(new GateLayout(12), levels)
            .Evaluate(GateLayout.Flatten(Repository.ExampleCircuit), []).Leakage;

        Assert.InRange(Leakage(3), 0.01, 1);
        Assert.InRange(Leakage(14), 0, 1e-6);
    }

    /// <summary>Central differences of fourth order.</summary>
    private static double Derivative(Func<double, double> score, double step) =>
        ((8 * (score(step) - score(-step))) - (score(2 * step) - score(-2 * step))) / (12 * step);
}
