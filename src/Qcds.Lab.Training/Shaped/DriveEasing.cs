using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Training.Shaped;

/// <summary>Turns what a descent found into drives that keep every limit.</summary>
internal static class DriveEasing
{
    /// <summary>
    /// A finished descent is within the limits, or all but. One that was stopped may pass them by some percent, and is scaled down and
    /// smoothed until it does not. Its figures are those of the result.
    /// </summary>
    /// <returns>Also what to tell the user if that changed the drives.</returns>
    public static (ShapedDrives Drives, string? Warning) WithinLimits(
        ShapedCandidate candidate, DeviceParameters calibration, DriveLimits limits)
    {
        const double Inside = 1 - 1e-4, Smoothing = 0.01;
        SplineAnsatz ansatz = new(candidate.Layout, calibration, limits);
        double[] variables = [.. candidate.Variables];
        static void Ease(Span<Complex> coefficients, double peakShare, double smoothing)
        {
            Complex[] old = [0, .. coefficients, 0];
            for (int index = 0; index < coefficients.Length; index++)
            {
                coefficients[index] =
                    (old[index + 1] + (smoothing * (old[index] + old[index + 2] - (2 * old[index + 1])))) * Math.Min(Inside / peakShare, 1);
            }
        }

        // Smoothing cannot narrow the spectrum of a half that is only a few spans long, so the rounds are counted.
        for (int round = 0; round < 2000; round++)
        {
            ansatz.Set(variables);
            ((double qubit, double oscillator), ShapedDrives drives) = (ansatz.PeakShares(), ansatz.ToDrives());
            bool tooStrong = Math.Max(qubit, oscillator) > (1 + Inside) / 2;
            if (!tooStrong && !DriveReach.Of(drives).Breaches(limits).Any())
            {
                return (drives, WarningOf(candidate.Variables, variables));
            }

            Ease(SplineAnsatz.RabiOf(variables), qubit, tooStrong ? 0 : Smoothing);
            Ease(SplineAnsatz.DisplacementOf(variables), oscillator, tooStrong ? 0 : Smoothing);
        }

        throw new BadInputException(
            "duration_ns", $"drives this short cannot keep within ±{limits.BandwidthHz / 1e6:G4} MHz. Allow more time.");
    }

    private static string? WarningOf(double[] found, double[] eased)
    {
        double Change(Range drive) => Math.Sqrt(
            found[drive].Zip(eased[drive], (was, now) => (now - was) * (now - was)).Sum()
            / Math.Max(found[drive].Sum(was => was * was), double.Epsilon));
        int half = found.Length / 2;
        return found.SequenceEqual(eased)
            ? null
            : $"The drives passed their limits, and were scaled down or smoothed to keep them: the qubit's by {100 * Change(..half):G2}% " +
              $"and the oscillator's by {100 * Change(half..):G2}% (rms). The figures are those of the result.";
    }
}
