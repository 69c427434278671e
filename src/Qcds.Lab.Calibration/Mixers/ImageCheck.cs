using System.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Mixers;

/// <summary>
/// A mixer's spot check. Corrections that are wrong by equal steps to either side leave equal images only if the believed one is right.
/// It notices about 0.004 in the gain ratio or the skew, which changes the wanted tone by 0.2% at most.
/// </summary>
internal static class ImageCheck
{
    private const int Shots = 512;
    private const double Errors = 3.5;

    /// <summary>The wide step catches an imbalance that wraps the fine one's fringe round.</summary>
    private static readonly double[] Steps = [0.2, 0.04];

    public static async Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief, Drive drive)
    {
        MixerScans scans = new(bench, belief, drive);
        Complex axis = MixerScans.MixerOf(drive, belief).QuadratureAxis;
        async Task<IReadOnlyList<Observation>> SeenAsync(Complex tried, double step)
        {
            await scans.ImageAsync(DriftCheck.Stage, [tried], step, Shots);
            return bench.Data.Acquisitions[^1].Counts<NullPoint>().Data;
        }

        // The image goes as the distance between the axes over the tried one's imaginary part, hence the divisions.
        foreach (double step in Steps)
        {
            Complex sideways = step * axis.Imaginary;
            Complex Stretched(double by) => new(axis.Real, axis.Imaginary / (1 - by));
            foreach ((Complex one, Complex other) in new[] { (Stretched(step), Stretched(-step)), (axis + sideways, axis - sideways) })
            {
                if ((await SeenAsync(one, step)).Zip(await SeenAsync(other, step)).Any(pair =>
                    Math.Abs(pair.First.Fraction - pair.Second.Fraction) > Errors * double.Hypot(pair.First.Error, pair.Second.Error)))
                {
                    return new RoutineResult().Rejected("the mixer's image is not nulled.");
                }
            }
        }

        return new RoutineResult();
    }
}
