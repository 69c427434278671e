using System.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// The test of all the rest: cat states of growing depth, compiled like any circuit, sense a displacement across their axis.
/// Their fringes must be the ones that the calibration predicts. It sets nothing.
/// </summary>
internal sealed class CatRoutine : Routine
{
    public const string Id = "cat";

    /// <summary>Odd, so that the middle point is α = 0.</summary>
    private const int Points = 19;

    private const int Shots = 320;

    /// <summary>Beyond this displacement the photons detune the qubit pulses, and the fringe is no longer a cosine.</summary>
    private const double FarthestAlpha = 6;

    private static readonly int[] Depths = [1, 2, 4, 6, 8, 10];

    public override string Name => Id;

    public override int UsualShots => Depths.Length * Points * Shots;

    public override IReadOnlyList<string> Needs => [EcdGapRoutine.Id];

    public override IReadOnlyList<string> Measures => [];

    public override bool IsSpoiledBy(string key) =>
        key is not (Keys.T1 or Keys.T2Ramsey or Keys.T2Echo or Keys.FidelityG or Keys.FidelityE);

    public override async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief)
    {
        double reach = Math.Min(FarthestAlpha, 0.99 * new GateSet(belief).ReachableAlpha);
        List<CatFringe> fringes = [];
        foreach (int depth in Depths)
        {
            Circuit cat = Cat(depth, belief.Controls.BetaMagnitude);
            double farthest = Math.Min(Math.Tau / (2 * belief.Controls.BetaMagnitude * depth), reach);
            double[] displacements = [.. Enumerable.Range(-Points / 2, Points).Select(step => farthest * step / (Points / 2))];
            CompiledCircuit compiled = CircuitCompiler.Compile(
                cat, new PointSet("cat check", [.. displacements.Select(x => new Complex(0, x))]), belief, bench.Settings);

            // A cat that outlasts the qubit's coherence has no fringe to check.
            if (fringes.Count > 0 && compiled.ProtocolNanoseconds > 1000 * belief.Model.T2EchoUs)
            {
                break;
            }

            Scan<double> scan = new(displacements, await bench.CountAsync(belief, compiled.Program, Shots));
            double[] predicted = [.. ProgramModel.Noisy(compiled.Program, belief.Model, bench.Cancellation).Select(belief.Model.ProbabilityOfOne)];
            fringes.Add(new CatFringe(depth, scan, predicted));
        }

        return CatFit.Fit(fringes, belief);
    }

    /// <summary>Each ECD flips the qubit, so β changes sign from layer to layer to keep pushing the two halves apart.</summary>
    private static Circuit Cat(int depth, double betaMagnitude) => new(
        "cat check",
        [
            .. Enumerable.Range(0, depth)
                .Select(layer => new Layer(new Rotation(layer == 0 ? Math.PI / 2 : 0, 0), betaMagnitude, Math.PI * (layer % 2))),
        ],
        new Rotation(0, 0));
}
