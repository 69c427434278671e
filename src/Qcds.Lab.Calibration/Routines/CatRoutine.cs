using System.Numerics;
using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// A displacement that a cat senses, and the fraction of ones that the noisy model gave for it at the calibration under test.
/// </summary>
public readonly record struct CatPoint(int Depth, double AlphaX, double AlphaP, double Predicted);

/// <summary>
/// Cat states of growing depth, compiled like any circuit, sense a displacement across their axis.
/// Their fringes must be the ones that the calibration predicts. It sets nothing.
/// </summary>
public sealed class CatRoutine : Routine
{
    public const string Id = "cat";

    private const string Fringe = "fringe";

    /// <summary>Beyond this displacement the photons detune the qubit pulses, and the fringe is no longer a cosine.</summary>
    private const double FarthestAlpha = 6;

    private static readonly Parameter Deepest =
        Parameter.Count("depth", 10, 1, 40, "The deepest cat. Depth 1 and the even ones are played.");
    private static readonly Parameter PointsEachSide = Parameter.Count("points_each_side", 9, 5, 100, "Displacements on each side of 0.");
    private static readonly Parameter Shots = Parameter.Shots("shots", 320, "Shots at each point.");

    public override string Name => Id;

    public override IReadOnlyList<string> Needs => AllThatCircuitsNeed;

    public override IReadOnlyList<string> Measures => [];

    public override IReadOnlyList<Parameter> Parameters => [Deepest, PointsEachSide, Shots];

    public override SignalPaths Paths => SignalPaths.None;

    public static IReadOnlyList<string> AllThatCircuitsNeed { get; } =
    [
        EchoRoutine.Id, EcdGapRoutine.Id, OscillatorLifetimeRoutine.Id,
        LineDelayRoutine.Id, ThermalPopulationRoutine.Id, FidelityRoutine.Id,
    ];

    /// <summary>Each ECD flips the qubit, so β changes sign from layer to layer to keep pushing the two halves apart.</summary>
    public static CompiledCircuit Compile(int depth, IReadOnlyList<Complex> alphas, Bench bench, DeviceParameters belief)
    {
        Layer LayerAt(int layer) =>
            new(new Rotation(layer == 0 ? Math.PI / 2 : 0, 0), belief.Controls.BetaMagnitude, Math.PI * (layer % 2));
        Circuit cat = new("cat check", [.. Enumerable.Range(0, depth).Select(LayerAt)], new Rotation(0, 0));
        return CircuitCompiler.Compile(cat, new PointSet("cat check", [.. alphas]), belief, bench.Settings);
    }

    public static CatPoint[] Predict(
        int depth, IReadOnlyList<Complex> alphas, CompiledCircuit compiled, Bench bench, DeviceParameters belief) =>
    [
        .. ProgramModel.Noisy(compiled.Program, belief.Model, cancellation: bench.Cancellation)
            .Zip(alphas, (excited, alpha) => new CatPoint(depth, alpha.Real, alpha.Imaginary, belief.Model.ProbabilityOfOne(excited))),
    ];

    /// <summary>The displacement at which the fringe has turned this far, or the largest that serves.</summary>
    public static double Reach(int depth, double radians, DeviceParameters belief) => Math.Min(
        radians / (2 * belief.Controls.BetaMagnitude * depth), Math.Min(FarthestAlpha, 0.95 * new GateSet(belief).ReachableAlpha));

    internal override double OscillatorShare => 1;

    public override long UsualShots(Arguments arguments) =>
        Depths(arguments).Count() * ((2L * arguments.Count(PointsEachSide)) + 1) * arguments.Count(Shots);

    public override async Task AcquireAsync(Bench bench, DeviceParameters belief)
    {
        int side = bench.Arguments.Count(PointsEachSide);
        foreach (int depth in Depths(bench.Arguments))
        {
            double farthest = Reach(depth, Math.Tau, belief);
            Complex[] alphas = [.. Enumerable.Range(-side, (2 * side) + 1).Select(step => new Complex(0, farthest * step / side))];
            CompiledCircuit compiled = Compile(depth, alphas, bench, belief);

            // A cat that outlasts the qubit's coherence has no fringe to check.
            if (depth > 1 && compiled.ProtocolNanoseconds > 1000 * belief.Model.T2EchoUs)
            {
                break;
            }

            CatPoint[] points = Predict(depth, alphas, compiled, bench, belief);
            await bench.PlayAsync(Fringe, belief, points, bench.Arguments.Count(Shots), bench.Paced(compiled.Program, belief));
        }
    }

    public override RoutineResult Fit(RoutineData data, CancellationToken cancellation) => CatFit.Fit(
        [
            .. data.Named(Fringe).Select(played => played.Counts<CatPoint>()).Select(scan => new CatFringe(
                scan.Points[0].Depth, new Scan<double>(scan.Map(point => point.AlphaP), scan.Data), scan.Map(point => point.Predicted))),
        ],
        data.Belief);

    public override bool IsSpoiledBy(string key) =>
        key is not (Keys.T1 or Keys.T2Ramsey or Keys.T2Echo or Keys.OscillatorT1 or Keys.FidelityG or Keys.FidelityE);

    private static IEnumerable<int> Depths(Arguments arguments) =>
        Enumerable.Range(1, arguments.Count(Deepest)).Where(depth => depth == 1 || depth % 2 == 0);
}
