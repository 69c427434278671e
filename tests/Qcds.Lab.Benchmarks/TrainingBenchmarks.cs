using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Dispersive;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// One evaluation of loss and gradient for the depth-12 example on 512 points, on all cores. Eight levels hold that circuit's
/// probabilities to 1e-4; the paper uses 50. The autograd rows appear in a build with -p:Torch=cpu.
/// </summary>
[MemoryDiagnoser]
public class GradientBenchmarks
{
    private readonly double[] _gates = GateLayout.Flatten(Repository.ExampleCircuit);
    private readonly double[] _gradient = new double[new GateLayout(12).Length];
    private IEvaluator _evaluator = null!;

    public static IEnumerable<string> Engines => Type.GetType("Qcds.Lab.Torch.TorchEngine, Qcds.Lab.Torch") is null
        ? [nameof(EngineKind.Adjoint)]
        : [nameof(EngineKind.Adjoint), nameof(EngineKind.TorchCpu)];

    [ParamsSource(nameof(Engines))]
    public string Engine { get; set; } = "";

    [Params(8, 50)]
    public int Levels { get; set; }

    [GlobalSetup]
    public void Prepare() =>
        _evaluator = OptionalTorch.Engine(Enum.Parse<EngineKind>(Engine)).Evaluator(Spiral(512), new GateLayout(12), Levels, threads: 0);

    [Benchmark]
    public double LossAndGradient() => _evaluator.Evaluate(_gates, _gradient).Accuracy;

    internal static PulseModel Spiral(int points) =>
        new(
            WeightedPoint.Of(SensingTask.Named("spiral").Draw(points / 2, seed: 1, TaskSplit.Train)),
            new DeviceParameters(),
            tolerance: 2e-4);
}

/// <summary>On one core. The ratio of the second row is the share of the core's peak arithmetic that the kernel reaches.</summary>
public class GradientPeakBenchmarks
{
    private const int Levels = 8;
    private const int Depth = 12;

    private readonly double[] _gates = GateLayout.Flatten(Repository.ExampleCircuit);
    private readonly double[] _gradient = new double[new GateLayout(Depth).Length];
    private readonly DispersiveGradient _kernel;
    private readonly int _multiplies;

    public GradientPeakBenchmarks()
    {
        PulseModel model = GradientBenchmarks.Spiral(512);
        _kernel = new DispersiveGradient(model, new GateLayout(Depth), Levels, threads: 1);

        // Vector multiplies and multiply-adds in a layer's loops over levels, there and back: four free evolutions, five pulse
        // kernels, and the overlaps.
        // The work of setting up each gate is left out, so the share is a lower bound.
        const int Free = (92 * Levels) - 128;
        static int Reduced(int powers) => (12 + (25 * (powers - 1))) * Levels;
        _multiplies = model.Dispersive.At(Levels).Blocks.Append(model.Dispersive.At(Levels).Probe).Sum(
            block => Depth * ((4 * Free) + (5 * Reduced(block.Pulses.Powers)) + (56 * (Levels - 1))));
    }

    [Benchmark(Baseline = true)]
    public double LossAndGradient() => _kernel.Evaluate(_gates, _gradient).Accuracy;

    [Benchmark]
    public float AsManyMultiplyAddsAlone() => PeakArithmetic.MultiplyAdds(_multiplies);
}

/// <summary>How an evaluation grows with the points and the depth, on one core and at one cutoff.</summary>
public class GradientScalingBenchmarks
{
    private double[] _gates = [];
    private double[] _gradient = [];
    private DispersiveGradient _kernel = null!;

    [Params(512, 4096)]
    public int Points { get; set; }

    [Params(12, 60)]
    public int Depth { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        GateLayout layout = new(Depth);
        (_gates, _gradient) = (new Ansatz(layout, 0.24).Draw(new SeededRandom(1)), new double[layout.Length]);
        _kernel = new DispersiveGradient(GradientBenchmarks.Spiral(Points), layout, levels: 15, threads: 1);
    }

    [Benchmark]
    public double LossAndGradient() => _kernel.Evaluate(_gates, _gradient).Accuracy;
}
