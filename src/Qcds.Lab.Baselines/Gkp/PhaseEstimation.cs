using System.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Gkp;

/// <summary>
/// Rounds that each read one bit from each stabiliser, a 1 with probability ½ + ½ η cos(phase + offset). The rounds alternate
/// between two offsets, so a quadrature's outcome is two counts. Every probability is then a trigonometric polynomial in α, of an
/// order no higher than the rounds, and is held exactly by its values at 2 × rounds + 1 phases.
/// </summary>
internal sealed class PhaseEstimation
{
    /// <summary>Two for x, then two for p.</summary>
    public const int OffsetCount = 4;

    private const int StateGrid = 64;

    private readonly int _rounds;
    private readonly double _visibility;
    private readonly int _nodes;

    /// <summary>The state's distribution of phases, cell by cell, summed up to each cell.</summary>
    private readonly double[] _cumulative;

    /// <summary>The same distribution, as weights on the nodes.</summary>
    private readonly Matrix<double> _spread;

    /// <param name="rounds">An even number.</param>
    /// <param name="state">Null where the visibility stands for the state's width too.</param>
    public PhaseEstimation(int rounds, double visibility, GridState? state)
    {
        (_rounds, _visibility, _nodes) = (rounds, visibility, (2 * rounds) + 1);
        Matrix<double> phases = CreateMatrix.DenseOfArray(state?.PhaseDistribution(StateGrid) ?? new double[,] { { 1 } });
        double sum = 0;
        _cumulative = Array.ConvertAll(phases.ToRowMajorArray(), probability => sum += probability);
        Matrix<double> onNodes = CreateMatrix.DenseOfRowArrays(
            Enumerable.Range(0, phases.RowCount).Select(cell => Interpolation(Math.Tau * cell / StateGrid)));
        _spread = onNodes.TransposeThisAndMultiply(phases) * onNodes;
    }

    public int Bits => 2 * _rounds;

    /// <summary>All that the training points say: their votes on the nodes, spread by the state.</summary>
    public Matrix<double> Votes(Dataset training)
    {
        double[,] votes = new double[_nodes, _nodes];
        foreach (WeightedPoint point in WeightedPoint.Of(training))
        {
            (double[] x, double[] p) = Interpolation(point.Alpha);
            for (int i = 0; i < _nodes; i++)
            {
                double row = point.Vote() * x[i];
                for (int j = 0; j < _nodes; j++)
                {
                    votes[i, j] += row * p[j];
                }
            }
        }

        return Spread(CreateMatrix.DenseOfArray(votes), direction: -1);
    }

    /// <summary>The accuracy of the Bayes rule on the points that cast the votes.</summary>
    public double Accuracy(Matrix<double> votes, double[] offsets) =>
        0.5 + (Likelihood(offsets, 0) * votes).TransposeAndMultiply(Likelihood(offsets, 2)).Enumerate().Sum(vote => Math.Max(vote, 0));

    /// <summary>The probability of the answer B at each α, under the Bayes rule.</summary>
    public Func<Complex, double> Response(Matrix<double> votes, double[] offsets)
    {
        (Matrix<double> ofX, Matrix<double> ofP) = (Likelihood(offsets, 0), Likelihood(offsets, 2));
        Matrix<double> answers = (ofX * votes).TransposeAndMultiply(ofP).Map(vote => vote > 0 ? 1.0 : 0);
        double[,] response = Spread(ofX.TransposeThisAndMultiply(answers) * ofP, direction: 1).ToArray();
        return alpha =>
        {
            (double[] x, double[] p) = Interpolation(alpha);
            double sum = 0;
            for (int i = 0; i < _nodes; i++)
            {
                for (int j = 0; j < _nodes; j++)
                {
                    sum += x[i] * response[i, j] * p[j];
                }
            }

            return sum;
        };
    }

    /// <summary>One shot, round by round: x's bit, then p's.</summary>
    public void DrawBits(Complex alpha, double[] offsets, SeededRandom random, Span<float> bits)
    {
        int found = Array.BinarySearch(_cumulative, random.NextDouble() * _cumulative[^1]);
        (int row, int column) = Math.DivRem(found < 0 ? ~found : found, StateGrid);
        Complex phases = (GridState.PhasePerAlpha * alpha) + (new Complex(row, column) * Math.Tau / StateGrid);
        for (int round = 0; round < _rounds; round++)
        {
            bits[2 * round] = random.NextDouble() < ProbabilityOfOne(phases.Real + offsets[round % 2]) ? 1 : 0;
            bits[(2 * round) + 1] = random.NextDouble() < ProbabilityOfOne(phases.Imaginary + offsets[2 + (round % 2)]) ? 1 : 0;
        }
    }

    private double ProbabilityOfOne(double phase) => 0.5 + (0.5 * _visibility * Math.Cos(phase));

    /// <summary>The probability of each pair of counts (a row) at each node (a column).</summary>
    private Matrix<double> Likelihood(double[] offsets, int first)
    {
        int each = _rounds / 2;
        double[][] Counts(double offset) =>
        [
            .. Enumerable.Range(0, _nodes)
                .Select(node => ProbabilityOfOne((Math.Tau * node / _nodes) + offset))
                .Select(one => Enumerable.Range(0, each + 1).Select(ones => Binomial.PMF(one, each, ones)).ToArray()),
        ];
        (double[][] even, double[][] odd) = (Counts(offsets[first]), Counts(offsets[first + 1]));
        return CreateMatrix.Dense(
            (each + 1) * (each + 1), _nodes, (pair, node) => even[node][pair / (each + 1)] * odd[node][pair % (each + 1)]);
    }

    private Matrix<double> Spread(Matrix<double> values, int direction) => values.MapIndexed(
        (i, j, _) => _spread.EnumerateIndexed().Sum(shift =>
            shift.Item3 * values[(i + _nodes + (direction * shift.Item1)) % _nodes, (j + _nodes + (direction * shift.Item2)) % _nodes]),
        Zeros.Include);

    private (double[] X, double[] P) Interpolation(Complex alpha) =>
        (Interpolation(GridState.PhasePerAlpha * alpha.Real), Interpolation(GridState.PhasePerAlpha * alpha.Imaginary));

    /// <summary>The Dirichlet kernel: the weights on the nodes that give a polynomial's value at this phase.</summary>
    private double[] Interpolation(double phase)
    {
        phase -= Math.Tau * Math.Floor((phase / Math.Tau) + (0.5 / _nodes));
        double[] weights = new double[_nodes];
        for (int node = 0; node < _nodes; node++)
        {
            double half = (phase / 2) - (Math.PI * node / _nodes);
            weights[node] = Math.Abs(half) < 1e-9 ? 1 : Math.Sin(_nodes * half) / (_nodes * Math.Sin(half));
        }

        return weights;
    }
}
