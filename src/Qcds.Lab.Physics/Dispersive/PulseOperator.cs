using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// A qubit pulse in the frame α. It is the pulse's propagator as a function of the operator Δ = χ (a + α)†(a + α) + δ,
/// interpolated at Chebyshev nodes over that operator's spectrum.
/// </summary>
internal sealed class PulseOperator : LevelOperator
{
    private const int MostTerms = QubitPropagators.Lanes;
    private const double InterpolationTolerance = 5e-6;

    /// <summary>By number of terms, from 1.</summary>
    private static readonly Interpolation[] Interpolations = [.. Enumerable.Range(1, MostTerms).Select(Interpolation.Of)];

    /// <summary>By part of the matrix, then by power.</summary>
    private readonly float[] _coefficients = new float[QubitPropagators.Parts * MostTerms];

    private int _terms;
    private Complex _direction;

    // The scaled operator, with spectrum in [−1, 1], is offset + perPhoton × n + hopping × (a + a†).
    private Vector512<float> _offset;
    private float _perPhoton;
    private float _hopping;

    /// <summary>The norm of the exponent that one sample adds.</summary>
    public static double ExponentPerSample(double crossKerr, double frameMagnitude, double largestDetuning, int levels) =>
        HalfWidth(crossKerr, frameMagnitude, largestDetuning, levels) * SampleClock.PeriodSeconds / 2;

    /// <summary>An instantaneous gate on the qubit.</summary>
    public PulseOperator Set(QubitMatrix gate)
    {
        (_terms, _direction) = (1, 1);
        ReadOnlySpan<double> parts = MemoryMarshal.Cast<QubitMatrix, double>(new ReadOnlySpan<QubitMatrix>(in gate));
        for (int part = 0; part < parts.Length; part++)
        {
            _coefficients[part * MostTerms] = (float)parts[part];
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PulseOperator Set(Interval interval, int from, int to, Complex frame, LaneDetunings detunings, int levels)
    {
        double crossKerr = interval.Hamiltonian.CrossKerrRadiansPerSecond;
        double magnitude = frame.Magnitude;
        double halfWidth = HalfWidth(crossKerr, magnitude, detunings.Largest, levels);
        _direction = DirectionOf(frame, magnitude);
        _perPhoton = (float)(crossKerr / halfWidth);
        _hopping = (float)(crossKerr * magnitude / halfWidth);
        _offset = (detunings.RadiansPerSecond / (float)halfWidth) - Vector512.Create(_perPhoton * levels / 2);

        // Interpolating exp(i x X) with k nodes errs by at most 2 (x/2)^k / k!.
        double exponent = halfWidth * (to - from) * SampleClock.PeriodSeconds / 2;
        _terms = 1;
        for (double error = exponent; error > InterpolationTolerance && _terms < MostTerms; error *= exponent / 2 / _terms)
        {
            _terms++;
        }

        Interpolation interpolation = Interpolations[_terms - 1];
        double centre = crossKerr * ((magnitude * magnitude) + (levels / 2.0));
        QubitPropagators atNodes = interval.Qubit!.Propagate(from, to, (interpolation.Nodes * halfWidth) + Vector512.Create(centre));
        ReadOnlySpan<double> values = MemoryMarshal.Cast<Vector512<double>, double>(atNodes);
        for (int part = 0; part < QubitPropagators.Parts; part++)
        {
            Vector512<double> powers = default;
            for (int node = 0; node < _terms; node++)
            {
                powers =
                    Vector512.MultiplyAddEstimate(interpolation.Powers[node], Vector512.Create(values[(part * MostTerms) + node]), powers);
            }

            Vector256.Narrow(powers.GetLower(), powers.GetUpper()).CopyTo(_coefficients, part * MostTerms);
        }

        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Span<Level> state, Span<Level> scratch)
    {
        Span<Level> start = scratch[..state.Length];
        Twist(state, start, Complex.Conjugate(_direction), Complex.Conjugate(_direction));
        (ComplexLanes gg, ComplexLanes ge) = (Coefficient(0, _terms - 1), Coefficient(1, _terms - 1));
        (ComplexLanes eg, ComplexLanes ee) = (Coefficient(2, _terms - 1), Coefficient(3, _terms - 1));
        for (int n = 0; n < start.Length; n++)
        {
            state[n].G = (start[n].G * gg).Plus(start[n].E, ge);
            state[n].E = (start[n].G * eg).Plus(start[n].E, ee);
        }

        for (int power = _terms - 2; power >= 0; power--)
        {
            HornerStep(start, state, Coefficient(0, power), Coefficient(1, power), excited: false);
            HornerStep(start, state, Coefficient(2, power), Coefficient(3, power), excited: true);
        }

        Twist(state, state, _direction, _direction);
    }

    private static double HalfWidth(double crossKerr, double frameMagnitude, double largestDetuning, int levels) =>
        (crossKerr * ((levels / 2.0) + (2 * frameMagnitude * Roots[levels]))) + largestDetuning;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref ComplexLanes BranchOf(ref Level level, bool excited) => ref excited ? ref level.E : ref level.G;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ComplexLanes Coefficient(int entry, int power) => new(
        Vector512.Create(_coefficients[(2 * entry * MostTerms) + power]),
        Vector512.Create(_coefficients[(((2 * entry) + 1) * MostTerms) + power]));

    /// <summary>sum = coefficients × start + X sum, on one branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HornerStep(ReadOnlySpan<Level> start, Span<Level> sum, ComplexLanes fromG, ComplexLanes fromE, bool excited)
    {
        ReadOnlySpan<float> roots = Roots.AsSpan(0, start.Length);
        (Vector512<float> diagonal, Vector512<float> up) = (_offset, default);
        (Vector512<float> perPhoton, Vector512<float> hopping) = (Vector512.Create(_perPhoton), Vector512.Create(_hopping));
        (ComplexLanes below, ComplexLanes here) = (default, BranchOf(ref sum[0], excited));
        for (int n = 1; n < start.Length; n++)
        {
            Vector512<float> down = hopping * roots[n];
            ComplexLanes above = BranchOf(ref sum[n], excited);
            BranchOf(ref sum[n - 1], excited) =
                (here * diagonal).Plus(below, up).Plus(above, down).Plus(start[n - 1].G, fromG).Plus(start[n - 1].E, fromE);
            (below, here, up, diagonal) = (here, above, down, diagonal + perPhoton);
        }
    }

    /// <param name="Powers">For each node, the coefficients of its Lagrange polynomial.</param>
    private sealed record Interpolation(Vector512<double> Nodes, Vector512<double>[] Powers)
    {
        public static Interpolation Of(int terms)
        {
            double[] nodes = [.. Enumerable.Range(0, terms).Select(node => Math.Cos(Math.PI * (node + 0.5) / terms))];
            Matrix<double> inverse = Matrix<double>.Build.Dense(terms, terms, (node, power) => Math.Pow(nodes[node], power)).Inverse();
            return new Interpolation(Padded(nodes), [.. inverse.ToColumnArrays().Select(Padded)]);
        }

        private static Vector512<double> Padded(double[] values) => Vector512.Create([.. values, .. new double[MostTerms - values.Length]]);
    }
}

/// <summary>δ in the term (δ/2) σz, for each lane.</summary>
internal readonly record struct LaneDetunings(Vector512<float> RadiansPerSecond, double Largest);
