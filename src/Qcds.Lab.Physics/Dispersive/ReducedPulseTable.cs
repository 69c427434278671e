using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Fock;
using static Qcds.Lab.Physics.Fock.LaneMath;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// The polynomial of <see cref="ReducedPulseOperator"/> for sixteen points and any |θ| up to π. Even, Turn and Flip/θ are even in θ,
/// so each coefficient is a short Chebyshev series in 2 (θ/π)² − 1.
/// </summary>
public sealed class ReducedPulseTable
{
    public const int ThetaTerms = 5;
    public const int MostPowers = QubitPropagators.Lanes;

    private const int Parts = 3;

    private static readonly double[,] ThetaTransform = ChebyshevTransform(ThetaTerms);
    private static readonly double[,] PhotonTransform = ChebyshevTransform(MostPowers);
    private static readonly Vector512<double> PhotonNodes =
        Vector512.Create([.. Enumerable.Range(0, MostPowers).Select(node => Node(node, MostPowers))]);

    /// <summary>By power, then by term in θ.</summary>
    private readonly AlignedBuffer<ReducedPulseLanes> _series;

    /// <param name="rotations">For each lane, its device's pulses at <see cref="ThetaNodes"/>.</param>
    /// <param name="photons">The polynomial is fitted over the spectrum of Y that states of up to this many photons reach.</param>
    public ReducedPulseTable(
        IReadOnlyList<DeviceResponse> devices, IReadOnlyList<QubitPulse[]> rotations, Vector512<float> alpha,
        double photons,
        double tolerance)
    {
        Fit[] fits =
            [.. Enumerable.Range(0, ComplexLanes.Count).Select(lane => new Fit(devices[lane], rotations[lane], alpha[lane], photons))];
        Powers = fits.Max(fit => fit.PowersFor(tolerance));
        _series = new AlignedBuffer<ReducedPulseLanes>(Powers * ThetaTerms);
        for (int lane = 0; lane < fits.Length; lane++)
        {
            fits[lane].WritePowers(Powers, MemoryMarshal.Cast<ReducedPulseLanes, float>(_series.Span)[lane..]);
        }
    }

    public static IReadOnlyList<double> ThetaNodes { get; } =
        [.. Enumerable.Range(0, ThetaTerms).Select(node => Math.PI * Math.Sqrt((1 + Node(node, ThetaTerms)) / 2))];

    public int Powers { get; }

    /// <summary>Fills the weights that give the reduced pulse at θ, and those that give its derivative.</summary>
    public static void Weigh(double theta, ref ThetaWeights value, ref ThetaWeights ofDerivative)
    {
        double x = (2 * theta * theta / (Math.PI * Math.PI)) - 1;
        double xPerTheta = 4 * theta / (Math.PI * Math.PI);
        (double term, double previous, double derivative, double previousDerivative) = (1, x, 0, 1);
        for (int k = 0; k < ThetaTerms; k++)
        {
            value[k] = ((float)term, (float)(term * theta));
            ofDerivative[k] = ((float)(derivative * xPerTheta), (float)(term + (theta * derivative * xPerTheta)));
            (derivative, previousDerivative) = ((2 * term) + (2 * x * derivative) - previousDerivative, derivative);
            (term, previous) = ((2 * x * term) - previous, term);
        }
    }

    /// <returns>The part of <paramref name="powers"/> that was filled.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<ReducedPulseLanes> Evaluate(in ThetaWeights weights, Span<ReducedPulseLanes> powers)
    {
        ReadOnlySpan<ReducedPulseLanes> table = _series.Span;
        for (int power = 0; power < Powers; power++)
        {
            ReadOnlySpan<ReducedPulseLanes> series = table.Slice(power * ThetaTerms, ThetaTerms);
            Vector512<float> even = default, flip = default, turn = default;
            for (int k = 0; k < ThetaTerms; k++)
            {
                Vector512<float> weight = Vector512.Create(weights[k].Even);
                even = Fma(series[k].Even, weight, even);
                turn = Fma(series[k].Turn, weight, turn);
                flip = Fma(series[k].Flip, Vector512.Create(weights[k].Odd), flip);
            }

            (powers[power].Even, powers[power].Flip, powers[power].Turn) = (even, flip, turn);
        }

        return powers[..Powers];
    }

    private static double Node(int node, int count) => Math.Cos(Math.PI * (node + 0.5) / count);

    /// <summary>By term, then by node.</summary>
    private static double[,] ChebyshevTransform(int count)
    {
        double[,] transform = new double[count, count];
        for (int i = 0; i < count * count; i++)
        {
            (int term, int node) = Math.DivRem(i, count);
            transform[term, node] = Math.Cos(Math.PI * term * (node + 0.5) / count) * (term == 0 ? 1 : 2) / count;
        }

        return transform;
    }

    /// <summary>One lane's reduced pulse as a Chebyshev series in Y, at each node in θ.</summary>
    private sealed class Fit
    {
        private readonly double[,,] _terms = new double[ThetaTerms, Parts, MostPowers];
        private readonly double _alpha;
        private readonly double _centre;
        private readonly double _halfWidth;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Fit(DeviceResponse device, QubitPulse[] rotations, double alpha, double photons)
        {
            (_alpha, _centre, _halfWidth) = (alpha, photons / 2, (photons / 2) + (2 * alpha * Math.Sqrt(photons)));
            ReducedPulse[] reduced = new ReducedPulse[MostPowers];
            for (int theta = 0; theta < ThetaTerms; theta++)
            {
                device.Reduce(rotations[theta], (PhotonNodes * _halfWidth) + Vector512.Create(_centre + (alpha * alpha)), reduced);
                for (int i = 0; i < MostPowers * MostPowers; i++)
                {
                    (int term, int node) = Math.DivRem(i, MostPowers);
                    _terms[theta, 0, term] += PhotonTransform[term, node] * reduced[node].Even;
                    _terms[theta, 1, term] += PhotonTransform[term, node] * reduced[node].Flip;
                    _terms[theta, 2, term] += PhotonTransform[term, node] * reduced[node].Turn;
                }
            }
        }

        public int PowersFor(double tolerance)
        {
            // The first node is the largest rotation, which converges the slowest.
            double Size(int term) => Math.Abs(_terms[0, 0, term]) + Math.Abs(_terms[0, 1, term]) + Math.Abs(_terms[0, 2, term]);
            if (Size(MostPowers - 1) > 1e-3)
            {
                throw new BadInputException(
                    "device.cross_kerr_hz",
                    $"at |α| = {_alpha:G3} the spread of photon numbers detunes a qubit pulse by more than training can follow, " +
                    "about the pulse's own bandwidth. Use smaller displacements.");
            }

            int powers = MostPowers;
            while (powers > 2 && Size(powers - 1) < tolerance)
            {
                powers--;
            }

            return powers;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void WritePowers(int powers, Span<float> lane)
        {
            double[,] inPowers = ChebyshevInPowers(powers);
            for (int i = 0; i < powers * ThetaTerms * Parts; i++)
            {
                (int power, int thetaTerm, int part) = (i / (ThetaTerms * Parts), i / Parts % ThetaTerms, i % Parts);
                double sum = 0;
                for (int theta = 0; theta < ThetaTerms; theta++)
                {
                    double weight = ThetaTransform[thetaTerm, theta] / (part == 1 ? ThetaNodes[theta] : 1);
                    for (int term = power; term < powers; term++)
                    {
                        sum += weight * _terms[theta, part, term] * inPowers[term, power];
                    }
                }

                lane[i * ComplexLanes.Count] = (float)sum;
            }
        }

        /// <summary>The Chebyshev polynomials of (Y − centre) / half-width, by term and then by power of Y.</summary>
        private double[,] ChebyshevInPowers(int count)
        {
            double[,] powers = new double[count, count];
            powers[0, 0] = 1;
            for (int term = 1; term < count; term++)
            {
                for (int power = 0; power <= term; power++)
                {
                    double timesX = ((power > 0 ? powers[term - 1, power - 1] : 0) - (_centre * powers[term - 1, power])) / _halfWidth;
                    powers[term, power] = term == 1 ? timesX : (2 * timesX) - powers[term - 2, power];
                }
            }

            return powers;
        }
    }
}

/// <summary>For each term of a <see cref="ReducedPulseTable"/>'s series, its weight in the parts that are even and odd in θ.</summary>
[InlineArray(ReducedPulseTable.ThetaTerms)]
public struct ThetaWeights
{
    private (float Even, float Odd) _term;
}
