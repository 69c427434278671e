using System.Numerics;
using CsCheck;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Physics.Tests.Gradients;

public sealed class DispersiveGradientTests
{
    private const double Tight = 1e-6;

    private static readonly DeviceParameters Device = new();
    private static readonly Dataset Spiral = SensingTask.Named("spiral").Draw(10, seed: 1, TaskSplit.Train);

    [Theory]
    [MemberData(nameof(QutipReference.Names), MemberType = typeof(QutipReference))]
    public void It_agrees_with_QuTiP(string name)
    {
        QutipReference reference = QutipReference.Named(name);

        Expect.Close(reference.Pulse, Excited(reference.Circuit, reference.Points, reference.Device, levels: 24), 2e-4);
    }

    [Fact]
    public void It_agrees_with_the_compiled_pulses_for_any_circuit_and_device() => Gen.ULong.Hold(
        seed =>
        {
            SeededRandom random = new(seed);
            (double crossKerrHz, double gapNs) = (13_800 + (30_000 * random.NextDouble()), 10 + random.Next(80));
            DeviceParameters device = new(
                new DeviceModel { CrossKerrHz = crossKerrHz, OptimalDrag = 0.2 * (random.NextDouble() - 0.5) },
                new Controls { EcdGapNs = gapNs });
            Circuit circuit = RandomCircuit(new GateLayout(random.Next(5), random.Next(2) == 0 ? null : random.Next(5)), random);

            double[] expected = Prediction.ExcitedProbability(circuit, Spiral.Points, device, PhysicsModel.Pulse);
            Expect.Close(expected, Excited(circuit, Spiral.Points, device, levels: 24), 1e-4);
        },
        count: 12);

    [Fact]
    public void It_follows_a_device_that_is_not_as_calibrated()
    {
        DeviceModel truth = Device.Model with
        {
            CrossKerrHz = 14_200,
            DisplacementScale = 23.9,
            PiAmplitude = 0.49,
            QubitFrequencyHz = 7.30905e9,
            OptimalDrag = 0.03,
        };
        Circuit circuit = Repository.ExampleCircuit;
        double[] expected =
            ProgramModel.Lossless(CircuitCompiler.Compile(circuit, Spiral.Points, Device, new PulseSettings()).Program, truth);

        Expect.Close(expected, Excited(circuit, Spiral.Points, Device, levels: 16, truth), 1e-4);
    }

    [Fact]
    public void A_cat_of_depth_60_has_its_photons_and_returns_to_g()
    {
        Layer[] layers = [.. Enumerable.Range(0, 60).Select(
            layer => new Layer(new Rotation(layer == 0 ? Math.PI / 2 : 0, 0), 0.12, Math.PI * (layer % 2)))];
        Circuit cat = new("cat", layers, default);

        // With a weak χ and a strong drive the photons hardly detune the echo pulses, so the ideal cat's size holds.
        DeviceParameters device = Device.WithModel(m => m with { CrossKerrHz = 1000, DisplacementScale = 200 });
        PulseModel model = new([new WeightedPoint(0, 0, 1, 0)], device, Tight);

        Evaluation evaluation = new DispersiveGradient(model, GateLayout.Of(cat), levels: 56).Evaluate(GateLayout.Flatten(cat), []);

        Assert.Equal(Math.Pow(60 * 0.12 / 2, 2), evaluation.PhotonNumber, 0.1);
        double excited = Prediction.ExcitedProbability(cat, new PointSet("origin", [Complex.Zero]), device, PhysicsModel.Pulse)[0];
        Assert.Equal(1 - excited, evaluation.Accuracy, 3e-4);
        Assert.InRange(evaluation.Accuracy, 0.99, 1.0002);
    }

    [Theory]
    [InlineData(5, null, 16, 0)]
    [InlineData(3, 6, 16, 20_000)]
    [InlineData(6, null, 3, 0)]
    public void The_gradient_agrees_with_finite_differences_even_where_the_cutoff_bites(
        int depth, int? secondDepth, int levels, double decayPerSecond)
    {
        const double Penalty = 0.2;
        GateLayout layout = new(depth, secondDepth);
        DeviceModel[] variants = [Device.Model, Device.Model with { CrossKerrHz = 14_500, QubitFrequencyHz = 7.3091e9 }];
        DispersiveGradient engine =
            new(new PulseModel(WeightedPoint.Of(Spiral), Device, 2e-5, variants) { AlphaDecayPerSecond = decayPerSecond }, layout, levels);
        double[] gates = GateLayout.Flatten(RandomCircuit(layout, new SeededRandom(5)));
        double[] gradient = new double[gates.Length];
        engine.Evaluate(gates, gradient, Penalty);

        double Difference(int gate)
        {
            // The phases that |β| sets turn about ten times faster than those of the angles.
            double step = gate % GateLayout.PerLayer == GateLayout.BetaMagnitude ? 4e-3 : 2e-2;
            double At(int steps) =>
                engine.Evaluate([.. gates.Select((value, i) => i == gate ? value + (steps * step) : value)], []) is var at
                ? at.Accuracy - (Penalty * at.PhotonNumber)
                : 0;
            return ((8 * (At(1) - At(-1))) - (At(2) - At(-2))) / (12 * step);
        }

        Expect.Close([.. Enumerable.Range(0, gates.Length).Select(Difference)], gradient, 2e-4);
        Assert.True(gradient.Count(derivative => Math.Abs(derivative) > 5e-3) > gradient.Length / 2);
    }

    [Fact]
    public void What_a_low_cutoff_loses_is_reported_and_counts_for_neither_class()
    {
        WeightedPoint[] points = WeightedPoint.Of(Spiral);
        IEnumerable<WeightedPoint> swapped =
            points.Select(point => point with { WeightOfG = point.WeightOfE, WeightOfE = point.WeightOfG });
        static Evaluation At(int levels, IEnumerable<WeightedPoint> points) =>
            new DispersiveGradient(new PulseModel(points, Device, Tight), new GateLayout(12), levels).Evaluate(
                GateLayout.Flatten(Repository.ExampleCircuit), []);

        Evaluation low = At(2, points);

        Assert.InRange(low.Leakage, 0.01, 1);
        Assert.Equal(1 - low.Leakage, low.Accuracy + At(2, swapped).Accuracy, 1e-6);
        Assert.Equal(0, At(16, points).Leakage, 2e-5);
    }

    [Fact]
    public void Threads_do_not_change_a_bit_and_an_evaluation_allocates_nothing()
    {
        PulseModel model = new(WeightedPoint.Of(Repository.ExampleDataset), Device, 1e-4);
        double[] gates = GateLayout.Flatten(Repository.ExampleCircuit);
        (double[] alone, double[] together) = (new double[gates.Length], new double[gates.Length]);
        DispersiveGradient one = new(model, new GateLayout(12), levels: 8, threads: 1);
        DispersiveGradient many = new(model, new GateLayout(12), levels: 8, threads: 5);
        Evaluation expected = one.Evaluate(gates, alone);

        for (int repeat = 0; repeat < 20; repeat++)
        {
            Assert.Equal(expected, many.Evaluate(gates, together));
            Assert.Equal(alone, together);
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        one.Evaluate(gates, alone);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void A_device_beyond_its_reach_is_refused() => Expect.Refusal(
        () => Excited(Repository.ExampleCircuit, Spiral.Points, Device.WithModel(m => m with { CrossKerrHz = 1e6 }), levels: 16),
        "cross_kerr_hz",
        "smaller displacements");

    private static double[] Excited(
        Circuit circuit, PointSet points, DeviceParameters calibration, int levels, DeviceModel? truth = null)
    {
        PulseModel model =
            new(points.Alphas.Select((alpha, point) => new WeightedPoint(point, alpha, 0, 1)), calibration, Tight,
                [truth ?? calibration.Model]);
        double[] excited = new double[points.Count];
        new DispersiveGradient(model, GateLayout.Of(circuit), levels).Evaluate(GateLayout.Flatten(circuit), [], excited: excited);
        return excited;
    }

    private static Circuit RandomCircuit(GateLayout layout, SeededRandom random) => layout.ToCircuit(
        "random", [.. Enumerable.Range(0, layout.Length).Select(
        gate => gate % GateLayout.PerLayer == GateLayout.BetaMagnitude
            ? 0.1 + (0.13 * random.NextDouble())
            : 6 * (random.NextDouble() - 0.5))]);
}
