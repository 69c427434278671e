using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Bounds;

/// <summary>
/// The best that any measurement can do on one oscillator that starts in a given probe. With Γ = Σ vote × D(α)|ψ⟩⟨ψ|D(α)†, the best
/// measurement answers B on Γ's positive eigenvectors, and its accuracy is ½ plus their eigenvalues.
/// </summary>
internal sealed class Helstrom
{
    /// <summary>Blocks of states are summed this many at a time, which fits the cache and keeps single precision exact enough.</summary>
    private const int BlocksAtOnce = 16;

    private readonly Complex[] _probe;
    private readonly int _levels;
    private readonly CancellationToken _cancellation;
    private readonly Displacer _displacer;
    private readonly AlignedBuffer<ComplexLanes> _state;
    private readonly AlignedBuffer<ComplexLanes> _projected;
    private readonly float[][] _projectorRe;
    private readonly float[][] _projectorIm;

    /// <param name="probe">Normalised amplitudes, by photon number.</param>
    public Helstrom(IReadOnlyList<WeightedPoint> points, Complex[] probe, CancellationToken cancellation = default)
    {
        (_probe, _cancellation) = (probe, cancellation);
        _levels = Displacer.LevelsFor(points.Max(point => point.Alpha.Magnitude) + Math.Sqrt(probe.Length - 1));
        (_displacer, _state, _projected) = (new Displacer(_levels), new(_levels), new(_levels));
        Evd<Complex> spectrum = VoteOperator(points).Evd(Symmetricity.Hermitian);
        Accuracy = 0.5 + spectrum.EigenValues.Sum(value => Math.Max(value.Real, 0));
        Matrix<Complex> positive = spectrum.EigenVectors.MapIndexed((_, k, entry) => spectrum.EigenValues[k].Real > 0 ? entry : 0);
        Matrix<Complex> projector = positive.ConjugateTransposeAndMultiply(positive);
        (_projectorRe, _projectorIm) = (projector.Real().ToSingle().ToRowArrays(), projector.Imaginary().ToSingle().ToRowArrays());
    }

    public double Accuracy { get; }

    /// <summary>For each α, the probability that the best measurement answers B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] ProbabilityOfB(IReadOnlyList<Complex> alphas)
    {
        List<double> probabilities = [];
        foreach (Complex[] block in alphas.Chunk(ComplexLanes.Count))
        {
            Vector512<float> inB = default;
            foreach (ComplexLanes amplitude in Project(Sense(block)))
            {
                inB += amplitude.SquaredMagnitude;
            }

            probabilities.AddRange(block.Select((_, lane) => (double)inB[lane]));
        }

        return [.. probabilities];
    }

    /// <summary>G |ψ⟩, where the accuracy is ½ + ⟨ψ|G|ψ⟩. The measurement is at its best, so its own change does not count.</summary>
    public Complex[] Derivative(IReadOnlyList<WeightedPoint> points)
    {
        Complex[] derivative = new Complex[_probe.Length];
        foreach (WeightedPoint[] block in points.Chunk(ComplexLanes.Count))
        {
            Span<ComplexLanes> projected = Project(Sense([.. block.Select(point => point.Alpha)]));
            _displacer.Apply(projected, inverse: true);
            Vector512<float> votes = Lanes.Of(block, point => point.Vote());
            for (int n = 0; n < derivative.Length; n++)
            {
                derivative[n] += (projected[n] * votes).Sum();
            }
        }

        return derivative;
    }

    private Span<ComplexLanes> Sense(Complex[] alphas)
    {
        _cancellation.ThrowIfCancellationRequested();
        Span<ComplexLanes> state = _state.Span;
        state.Clear();
        for (int n = 0; n < _probe.Length; n++)
        {
            state[n] = ComplexLanes.All(_probe[n]);
        }

        _displacer.Aim(alphas);
        _displacer.Apply(state);
        return state;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<ComplexLanes> Project(Span<ComplexLanes> state)
    {
        Span<ComplexLanes> projected = _projected.Span;
        for (int n = 0; n < _levels; n++)
        {
            ComplexLanes imaginary = Lanes.Dot(_projectorIm[n], state);
            projected[n] = Lanes.Dot(_projectorRe[n], state).Plus(new ComplexLanes(-imaginary.Im, imaginary.Re));
        }

        return projected;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix<Complex> VoteOperator(IReadOnlyList<WeightedPoint> points)
    {
        Complex[,] sum = new Complex[_levels, _levels];
        Span<ComplexLanes> kets = new AlignedBuffer<ComplexLanes>(_levels * BlocksAtOnce).Span;
        Span<ComplexLanes> bras = new AlignedBuffer<ComplexLanes>(_levels * BlocksAtOnce).Span;
        foreach (WeightedPoint[][] blocks in points.Chunk(ComplexLanes.Count).Chunk(BlocksAtOnce))
        {
            for (int block = 0; block < blocks.Length; block++)
            {
                Span<ComplexLanes> state = Sense([.. blocks[block].Select(point => point.Alpha)]);
                Vector512<float> votes = Lanes.Of(blocks[block], point => point.Vote());
                for (int n = 0; n < _levels; n++)
                {
                    (kets[(n * BlocksAtOnce) + block], bras[(n * BlocksAtOnce) + block]) = (state[n] * votes, state[n].Conjugate());
                }
            }

            for (int n = 0; n < _levels; n++)
            {
                for (int m = 0; m <= n; m++)
                {
                    ComplexLanes entry = default;
                    for (int block = 0; block < blocks.Length; block++)
                    {
                        entry = entry.Plus(kets[(n * BlocksAtOnce) + block], bras[(m * BlocksAtOnce) + block]);
                    }

                    sum[n, m] += entry.Sum();
                }
            }
        }

        return CreateMatrix.Dense<Complex>(
            _levels, _levels, (n, m) => n == m ? sum[n, n].Real : n > m ? sum[n, m] : Complex.Conjugate(sum[m, n]));
    }
}
