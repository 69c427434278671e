using Qcds.Lab.Core;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.General;

/// <summary>A stretch of time with a kick at its start, middle and end, and this many equal substeps from each kick to the next.</summary>
internal readonly record struct Slice(int SubstepsPerKick, double SubstepSeconds)
{
    public int Substeps => 2 * SubstepsPerKick;
}

/// <summary>How finely the general solver steps. docs/solver.md derives the method and its errors.</summary>
/// <param name="KickRadians">The most that the qubit may turn between two kicks.</param>
/// <param name="SubstepRadians">The most that it may turn in a substep.</param>
/// <param name="SeriesTolerance">The first term that a kick's series may leave out, in amplitude.</param>
public sealed record Resolution(double KickRadians, double SubstepRadians, float SeriesTolerance)
{
    /// <summary>Finer substeps than this would make a shot take minutes.</summary>
    private const double ShortestSubstepSeconds = SampleClock.PeriodSeconds / 32;

    /// <summary>
    /// A push's shape counts this much less than the qubit's turning: its terms that are linear in a are summed over the substeps, so
    /// the kicks need resolve only the small remainder.
    /// </summary>
    private const double PushShapeInKicks = 0.2;

    private const double PushShapeInSubsteps = 0.5;

    /// <summary>For probabilities that are reported.</summary>
    public static Resolution Fine { get; } = new(0.5, 0.1, 1e-6f);

    /// <summary>For shots, and for the last steps of training.</summary>
    public static Resolution Medium { get; } = new(0.85, 0.17, 1e-5f);

    /// <summary>For telling candidates apart.</summary>
    public static Resolution Rough { get; } = new(1.2, 0.3, 1e-4f);

    /// <summary>A bound on X = n + c* a + c a† over the lowest levels.</summary>
    public static double Spread(double frameMagnitude, double levels) => levels + (2 * frameMagnitude * Math.Sqrt(levels));

    /// <summary>A bound on the rate at which the kicks change a state within the cutoff.</summary>
    public static double KickRate(Hamiltonian hamiltonian, double frameMagnitude, int levels)
    {
        (double perPhoton, double kerr) = hamiltonian.Levels.Splitting;
        double spread = Spread(frameMagnitude, levels);
        return spread
            * ((Math.Abs(perPhoton) / 2) + (Math.Abs(kerr) * frameMagnitude * frameMagnitude) + (hamiltonian.Levels.LargestKerr * spread));
    }

    /// <summary>Divides a stretch into equal slices.</summary>
    /// <param name="frameMagnitude">A bound on the displacement during the stretch.</param>
    /// <param name="detuning">A bound on any further detuning of the qubit, in rad/s.</param>
    internal (Slice Slice, int Count) Divide(
        double seconds, Hamiltonian hamiltonian, DriveScales drives, double frameMagnitude, double detuning, int levels)
    {
        (double perPhoton, double kerr) = hamiltonian.Levels.Splitting;
        double photons = frameMagnitude * frameMagnitude;
        double splitting = (photons * (Math.Abs(perPhoton) + (Math.Abs(kerr) * photons))) + detuning;
        double turning = drives.PeakRabi == 0 ? 0 : Math.Max(double.Hypot(drives.PeakRabi, splitting), drives.RabiBandwidth);
        double kicksPerSecond = Math.Max(
            Math.Max(turning, PushShapeInKicks * drives.PushBandwidth) / KickRadians, 2 * KickRate(hamiltonian, frameMagnitude, levels));
        double substepsPerSecond = Math.Max(Math.Max(turning, PushShapeInSubsteps * drives.PushBandwidth) / SubstepRadians, kicksPerSecond);
        if (!(substepsPerSecond * ShortestSubstepSeconds <= 1))
        {
            throw new BadInputException(
                "time step",
                $"with {photons:G3} photons in the oscillator, the solver would need steps of {1e12 / substepsPerSecond:G2} ps " +
                $"to meet its tolerance; the limit is {1e12 * ShortestSubstepSeconds:G2} ps. Use smaller displacements, " +
                "or a smaller cross_kerr_hz, second_order_cross_kerr_hz or oscillator_kerr_hz.");
        }

        // The margin keeps rounding from adding a slice to a stretch that fits exactly.
        int count = Math.Max((int)Math.Ceiling((seconds * kicksPerSecond / 2) - 1e-6), 1);
        int substeps = Math.Clamp((int)Math.Ceiling((seconds * substepsPerSecond / (2 * count)) - 1e-6), 1, Timeline.MostSubstepsPerKick);
        return (new Slice(substeps, seconds / (2 * count * substeps)), count);
    }
}
