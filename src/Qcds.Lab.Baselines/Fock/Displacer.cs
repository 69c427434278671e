using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Fock;

/// <summary>
/// Displaces sixteen states in the laboratory's Fock basis, each by its own α. The device's models avoid that basis, but a SNAP gate
/// and a Helstrom measurement live in it. D(i r) = exp(i r (a + a†)) is diagonal between two fixed real matrices, and two
/// diagonal phases turn it into any direction. For one caller at a time.
/// </summary>
internal sealed class Displacer(int levels)
{
    /// <summary>The cost grows as the fourth power of |α|.</summary>
    private const double LargestAlpha = 16;

    private static readonly ConcurrentDictionary<int, Basis> Bases = new();

    private readonly Basis _basis = BasisOf(levels);
    private readonly AlignedBuffer<ComplexLanes> _turns = new(levels);
    private readonly AlignedBuffer<ComplexLanes> _kicks = new(levels);
    private readonly AlignedBuffer<ComplexLanes> _scratch = new(levels);

    /// <summary>Enough to hold a state that reaches this far from the origin, with its tails.</summary>
    public static int LevelsFor(double reach) => (int)Math.Ceiling(Math.Pow(reach + 2.5, 2));

    /// <summary>Why these points cannot be held, or null if they can.</summary>
    public static string? Obstacle(Dataset dataset) => dataset.Radius() > LargestAlpha
        ? $"it is computed in the Fock basis, up to |α| = {LargestAlpha}, and {dataset.Points.Source} reaches {dataset.Radius():G4}"
        : null;

    /// <summary>D(r) for a real r, which is a real matrix.</summary>
    public static double[,] RealMatrix(int levels, double r)
    {
        Basis basis = BasisOf(levels);
        Matrix<Complex> vectors = basis.Vectors.ToComplex();
        Matrix<Complex> along = vectors.MapIndexed((_, k, entry) => entry * Complex.FromPolarCoordinates(1, r * basis.Values[k]))
            .TransposeAndMultiply(vectors);
        return CreateMatrix.Dense(levels, levels, (n, m) => (along[n, m] * Complex.FromPolarCoordinates(1, Math.PI / 2 * (m - n))).Real)
            .ToArray();
    }

    /// <summary>Sets each lane's α; lanes beyond those given get 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Aim(IReadOnlyList<Complex> alphas)
    {
        Vector512<float> magnitude = Lanes.Of(alphas, alpha => alpha.Magnitude);
        Vector512<float> direction = Lanes.Of(alphas, alpha => alpha.Phase - (Math.PI / 2));
        Span<ComplexLanes> turns = _turns.Span, kicks = _kicks.Span;
        for (int n = 0; n < levels; n++)
        {
            turns[n] = LaneMath.Phasor(direction * n);
            kicks[n] = LaneMath.Phasor(magnitude * (float)_basis.Values[n]);
        }
    }

    /// <param name="state">One or more branches, each of all the levels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Span<ComplexLanes> state, bool inverse = false)
    {
        Span<ComplexLanes> turns = _turns.Span, kicks = _kicks.Span, scratch = _scratch.Span;
        for (int start = 0; start < state.Length; start += levels)
        {
            Span<ComplexLanes> branch = state.Slice(start, levels);
            for (int n = 0; n < levels; n++)
            {
                branch[n] *= turns[n].Conjugate();
            }

            for (int k = 0; k < levels; k++)
            {
                scratch[k] = Lanes.Dot(_basis.Columns[k], branch) * (inverse ? kicks[k].Conjugate() : kicks[k]);
            }

            for (int n = 0; n < levels; n++)
            {
                branch[n] = Lanes.Dot(_basis.Rows[n], scratch) * turns[n];
            }
        }
    }

    private static Basis BasisOf(int levels) => Bases.GetOrAdd(levels, static size =>
    {
        Evd<double> position = CreateMatrix.Dense(size, size, (n, m) => Math.Abs(n - m) == 1 ? Math.Sqrt(Math.Max(n, m)) : 0)
            .Evd(Symmetricity.Symmetric);
        Matrix<float> single = position.EigenVectors.ToSingle();
        return new Basis(position.EigenValues.Real().ToArray(), position.EigenVectors, single.ToRowArrays(), single.ToColumnArrays());
    });

    /// <summary>The eigenvalues and eigenvectors of a + a†.</summary>
    private sealed record Basis(double[] Values, Matrix<double> Vectors, float[][] Rows, float[][] Columns);
}
