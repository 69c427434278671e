using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Shaped;

/// <summary>How a descent begins. Each is the best for some task.</summary>
public enum StartKind
{
    /// <summary>
    /// Fits the smallest displacements first and takes in the others by steps. The phases grow with |α|, so the outer points make the
    /// landscape rugged; by the time they come in, the protocol is near an optimum that suits them.
    /// </summary>
    FromInside,

    /// <summary>Fits all points at once, for a task with one class alone in its middle.</summary>
    AllAtOnce,

    /// <summary>Learns the straight fringes that best match the labels, as a cat would give them, and only then the points.</summary>
    FromFringes,
}

/// <summary>Random drives to start from, and the made-up points that teach them a fringe.</summary>
internal static class Starts
{
    /// <summary>Between neighbouring coefficients. Drives that wander slowly find the better optima.</summary>
    private const double Correlation = 0.85;

    private const int FringePoints = 128;

    public static double[] Draw(ShapedLayout layout, SeededRandom random) =>
        Perturbed(new double[4 * layout.Coefficients], 0..layout.Coefficients, size: 1, random);

    /// <summary>Adds smooth noise to both drives over a range of their coefficients.</summary>
    /// <param name="size">1 for noise of about a quarter of each limit.</param>
    public static double[] Perturbed(double[] variables, Range range, double size, SeededRandom random)
    {
        double[] changed = [.. variables];
        Span<Complex> rabi = SplineAnsatz.RabiOf(changed)[range], displacement = SplineAnsatz.DisplacementOf(changed)[range];
        Complex Next(Complex last) =>
            (Correlation * last) + (Math.Sqrt(1 - (Correlation * Correlation)) * new Complex(random.NextGaussian(), random.NextGaussian()));
        (Complex onQubit, Complex onOscillator) = (0, 0);
        for (int index = 0; index < rabi.Length; index++)
        {
            (onQubit, onOscillator) = (Next(onQubit), Next(onOscillator));
            rabi[index] += 0.15 * size * onQubit;
            displacement[index] += 0.2 * size * onOscillator;
        }

        return changed;
    }

    /// <summary>Points on a sunflower's spiral, from the middle outward, that ask for the fringe which best matches the labels.</summary>
    /// <param name="points">Weighted against chance.</param>
    /// <param name="largestWaveNumber">In radians for each unit of α.</param>
    public static WeightedPoint[] Fringe(IReadOnlyList<WeightedPoint> points, double largestWaveNumber, CancellationToken cancellation)
    {
        static double Phase(Complex wave, Complex alpha) => (wave.Real * alpha.Real) + (wave.Imaginary * alpha.Imaginary);
        double radius = Math.Max(points.Max(point => point.Alpha.Magnitude), 0.1);

        // A peak of the labels' Fourier transform is about π / radius wide.
        int steps = Math.Min((int)Math.Ceiling(largestWaveNumber * radius / 0.7), 100);
        (Complex Wave, Complex Amplitude) best = default;
        for (int across = 0; across <= steps; across++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int up = -steps; up <= steps; up++)
            {
                Complex wave = new Complex(across, up) * (largestWaveNumber / steps);
                Complex amplitude = wave.Magnitude > largestWaveNumber
                    ? 0
                    : points.Aggregate(
                        Complex.Zero, (sum, point) => sum + Complex.FromPolarCoordinates(point.WeightOfE, -Phase(wave, point.Alpha)));

                // A wider cat is more fragile, so it must do clearly better.
                amplitude *= 1 - (0.1 * wave.Magnitude / largestWaveNumber);
                best = amplitude.Magnitude > best.Amplitude.Magnitude ? (wave, amplitude) : best;
            }
        }

        double goldenAngle = Math.PI * (3 - Math.Sqrt(5));
        return
        [
            .. Enumerable.Range(0, FringePoints).Select(index =>
            {
                Complex alpha = Complex.FromPolarCoordinates(radius * (index + 0.5) / FringePoints, goldenAngle * index);
                double weight = Math.Cos(Phase(best.Wave, alpha) + best.Amplitude.Phase) / FringePoints;
                return new WeightedPoint(index, alpha, -weight, weight);
            }),
        ];
    }
}
