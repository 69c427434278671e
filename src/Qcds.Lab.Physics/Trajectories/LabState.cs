using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.IntegralTransforms;
using Qcds.Lab.Core;
using static Qcds.Lab.Physics.ComplexMath;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>
/// One pure state, Σ G[k] |Lowest + k, g⟩ + E[k] |Lowest + k, e⟩, in the undisplaced basis. There the undriven Hamiltonian is diagonal, so
/// this is the form in which a state is taken through a wait and handed from shot to shot. It never changes.
/// </summary>
public sealed class LabState
{
    /// <summary>A level with less of the population is dropped from either end.</summary>
    private const double EmptyPopulation = 1e-10;

    /// <summary>Takes over the arrays, and normalises them.</summary>
    internal LabState(int lowest, Complex[] onG, Complex[] onE)
    {
        double norm = 0;
        for (int k = 0; k < onG.Length; k++)
        {
            norm += Squared(onG[k]) + Squared(onE[k]);
        }

        (int first, int end, double scale) = (onG.Length, 0, 1 / Math.Sqrt(norm));
        for (int k = 0; k < onG.Length; k++)
        {
            (onG[k], onE[k]) = (Scaled(onG[k], scale), Scaled(onE[k], scale));
            (first, end) = Squared(onG[k]) + Squared(onE[k]) > EmptyPopulation ? (Math.Min(first, k), k + 1) : (first, end);
        }

        (Lowest, G, E) = (lowest + first, onG.AsMemory(first..end), onE.AsMemory(first..end));
    }

    public double Photons => Sum(k => (Lowest + k) * Population(k)).Real;

    public double ExcitedProbability => Sum(k => Squared(E.Span[k])).Real;

    /// <summary>⟨a⟩.</summary>
    public Complex Displacement => Sum(k => k == 0
        ? 0
        : Math.Sqrt(Lowest + k) * ((Complex.Conjugate(G.Span[k - 1]) * G.Span[k]) + (Complex.Conjugate(E.Span[k - 1]) * E.Span[k])));

    internal int Lowest { get; }

    /// <summary>One more than the highest level.</summary>
    internal int End => Lowest + G.Length;

    internal ReadOnlyMemory<Complex> G { get; }

    internal ReadOnlyMemory<Complex> E { get; }

    /// <summary>An empty oscillator, and a qubit drawn from equilibrium.</summary>
    public static LabState AtRest(Decoherence rates, SeededRandom random) => Basis(0, rates.DrawsExcited(random));

    internal static LabState Basis(int photons, bool excited) => new(photons, [excited ? 0 : 1], [excited ? 1 : 0]);

    /// <summary>A basis state, with the chance that a measurement would find it.</summary>
    internal (int Photons, bool IsExcited) DrawBasisState(SeededRandom random)
    {
        double left = random.NextDouble();
        ReadOnlySpan<Complex> onE = E.Span;
        for (int k = 0; k < onE.Length; k++)
        {
            if (left < Population(k))
            {
                return (Lowest + k, left < Squared(onE[k]));
            }

            left -= Population(k);
        }

        // The dropped levels' share.
        return DrawBasisState(random);
    }

    /// <summary>
    /// A coherent state in its place, with a photon number and a phase drawn from its own. That adds up to a photon of noise, and is for
    /// a state that has spread over so many more that this does not matter.
    /// </summary>
    internal LabState Collapsed(SeededRandom random)
    {
        (int photons, bool excited) = DrawBasisState(random);
        Complex[] phases = new Complex[4 * BitOperations.RoundUpToPowerOf2((uint)G.Length)];
        ReadOnlySpan<Complex> branch = (excited ? E : G).Span;
        for (int k = 0; k < branch.Length; k++)
        {
            // Only the levels of that coherent state have a say in its phase.
            phases[k] = branch[k] * Math.Exp(-Math.Pow(Lowest + k - photons, 2) / (4.0 * (photons + 1)));
        }

        Fourier.Forward(phases, FourierOptions.Matlab);
        double radians = Math.Tau * Categorical.Sample(random, Array.ConvertAll(phases, Squared)) / phases.Length;
        return photons == 0 ? Basis(0, excited) : Basis(0, excited).Displaced(Complex.FromPolarCoordinates(Math.Sqrt(photons), radians))!;
    }

    /// <summary>D(α) applied to it.</summary>
    /// <param name="mostLevels">Levels from here up are not computed.</param>
    /// <returns>Null if those levels are not empty.</returns>
    internal LabState? Displaced(Complex alpha, int mostLevels = int.MaxValue)
    {
        // A level m spreads to those between (√m − r)² and (√m + r)², and a few more where the tails fade.
        const double Tails = 5;
        double r = alpha.Magnitude;
        double nearest = Math.Max(Math.Max(Math.Sqrt(Lowest) - r, r - Math.Sqrt(End)) - Tails, 0);
        (int lowest, int end) = ((int)(nearest * nearest), (int)Math.Min(Math.Pow(Math.Sqrt(End) + r + Tails, 2), mostLevels));
        if (end <= lowest)
        {
            return null;
        }

        (Complex[] g, Complex[] e) = (new Complex[end - lowest], new Complex[end - lowest]);
        for (int shift = lowest - End + 1; shift < end - Lowest; shift++)
        {
            AddDiagonal(alpha, shift, lowest, g, e);
        }

        return g.Sum(Squared) + e.Sum(Squared) > 1 - 1e-7 ? new LabState(lowest, g, e) : null;
    }

    /// <summary>The operator also handles infinities, and takes several times as long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Complex Scaled(Complex value, double factor) => new(value.Real * factor, value.Imaginary * factor);

    private double Population(int k) => Squared(G.Span[k]) + Squared(E.Span[k]);

    private Complex Sum(Func<int, Complex> term) => Enumerable.Range(0, G.Length).Aggregate(Complex.Zero, (sum, k) => sum + term(k));

    /// <summary>
    /// Adds the elements ⟨m + shift|D(α)|m⟩. With k = |shift| and j the smaller of the two levels, their sizes are
    /// √(j!/(j + k)!) r^k exp(−r²/2) L_j^k(r²), and Laguerre's recurrence in j is stable.
    /// </summary>
    private void AddDiagonal(Complex alpha, int shift, int lowest, Span<Complex> g, Span<Complex> e)
    {
        (int k, double x) = (Math.Abs(shift), Squared(alpha));
        (int fromAbove, int toAbove) = (Math.Max(-shift, 0), Math.Max(shift, 0));
        int end = Math.Min(End - fromAbove, lowest + g.Length - toAbove);
        Complex phase = Complex.FromPolarCoordinates(shift < 0 && k % 2 == 1 ? -1 : 1, shift * alpha.Phase);
        (double below, double size) = (0, Math.Exp(((k * Math.Log(x)) - x - SpecialFunctions.FactorialLn(k)) / 2));
        ReadOnlySpan<Complex> onG = G.Span, onE = E.Span;
        double root = 0;
        for (int j = 0; j < end; j++)
        {
            (int from, int to) = (j + fromAbove - Lowest, j + toAbove - lowest);
            if (from >= 0 && to >= 0)
            {
                Complex element = Scaled(phase, size);
                g[to] += element * onG[from];
                e[to] += element * onE[from];
            }

            double nextRoot = Math.Sqrt((j + 1.0) * (j + 1 + k));
            (below, size, root) = (size, ((((2 * j) + 1 + k - x) * size) - (root * below)) / nextRoot, nextRoot);
        }
    }
}
