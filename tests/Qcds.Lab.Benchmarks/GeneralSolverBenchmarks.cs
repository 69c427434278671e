using System.Numerics;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Benchmarks;

/// <summary>
/// One loss and gradient on one core, on the paper's device: 256 points, 12 levels, and 2.8 µs in which both drives play, in 560 substeps
/// of 5 ns. The ratio of the second row is a lower bound on the share of the core's peak arithmetic that the solver reaches.
/// </summary>
public class GeneralSolverBenchmarks
{
    private const int Levels = 12;
    private const int Points = 256;
    private const int Substeps = 560;
    private const int ProbeSubsteps = 140;
    private const double SubstepNs = 5;

    private readonly DriveArea[] _gradient = new DriveArea[Substeps];
    private DriveArea[] _drives = null!;
    private DriveGradient _solver = null!;

    /// <summary>1 is a plain splitting, with a kick at every step. Training takes 3 or more.</summary>
    [Params(1, 2)]
    public int SubstepsPerKick { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        const int SensingSubsteps = 20;
        Slice[] Slices(int substeps) =>
            [.. Enumerable.Repeat(new Slice(SubstepsPerKick, SubstepNs * 1e-9), substeps / (2 * SubstepsPerKick))];
        Complex Displacement(int step) => Complex.FromPolarCoordinates(20 * Math.Sin(Math.PI * step / ProbeSubsteps), 0.05 * step);
        _drives =
        [
            .. Enumerable.Range(0, Substeps).Select(step => new DriveArea(
                Complex.FromPolarCoordinates(0.15, 0.1 * step),
                0.15 * 0.15 / (SubstepNs * 1e-9),
                Displacement(step + 1) - Displacement(step),
                step is >= ProbeSubsteps and < ProbeSubsteps + SensingSubsteps ? 1.0 / SensingSubsteps : 0)),
        ];
        _solver = new DriveGradient(
            Hamiltonian.Lossless(KerrReference.PaperDevice),
            detuningRadiansPerSecond: 0,
            new ProtocolGrid(Slices(ProbeSubsteps), Slices(Substeps - ProbeSubsteps)),
            WeightedPoint.Of(SensingTask.Named("spiral").Draw(Points / 2, seed: 1, TaskSplit.Train)),
            Levels,
            Resolution.Rough.SeriesTolerance,
            threads: 1);
    }

    [Benchmark(Baseline = true)]
    public double LossAndGradient() => _solver.Evaluate(_drives, _gradient).Accuracy;

    /// <summary>
    /// For each level of a kick, a turn and a series of the second order take 72 vector operations each way, and the overlaps 52. Higher
    /// orders and the frame are left out.
    /// </summary>
    [Benchmark]
    public float ItsLoopsOverLevelsAtPeak() =>
        PeakArithmetic.MultiplyAdds(
            ((Points / 16 * (Substeps - ProbeSubsteps)) + ProbeSubsteps) / SubstepsPerKick * Levels * ((2 * 72) + 52));
}
