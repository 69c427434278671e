using System.Numerics;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Gaussian;

/// <summary>
/// The best decision from a reading of α with Gaussian noise: the class whose training points, blurred by that noise, are denser
/// there. Few points, or little noise, leave that estimate grainy, so each point is widened by a further smoothing.
/// </summary>
internal sealed class BayesRule
{
    private const int Folds = Problem.FewestTrainingPerClass;
    private const int CellsPerWidth = 4;

    private readonly WeightedPoint[] _points;
    private readonly int[] _ranks;
    private readonly double _sigma;
    private readonly bool _readsBoth;
    private readonly Complex _centre;
    private readonly double _radius;
    private readonly CancellationToken _cancellation;

    /// <param name="sigma">The noise on each component that is read; it may be 0.</param>
    /// <param name="readsBoth">False for one quadrature.</param>
    public BayesRule(Dataset training, double sigma, bool readsBoth, CancellationToken cancellation = default)
    {
        (_sigma, _readsBoth, _cancellation) = (sigma, readsBoth, cancellation);
        IReadOnlyList<Complex> alphas = training.Points.Alphas;
        _centre = new Complex(alphas.Select(alpha => alpha.Real).Median(), alphas.Select(alpha => alpha.Imaginary).Median());

        // A stray point must not stretch the grid, and so coarsen it for all the others.
        double[] distances = [.. alphas.Select(alpha => (alpha - _centre).Magnitude)];
        double bulk = distances.Index()
            .GroupBy(point => training.Labels[point.Index], point => point.Item)
            .Max(members => members.Quantile(0.98));
        double resolved = MostCells * sigma / (2 * CellsPerWidth);
        _radius = Math.Max(Math.Min(distances.Max(), Math.Max(2 * bulk, resolved)), 1e-9);
        WeightedPoint[] points = WeightedPoint.Of(training);
        int[] ranks = training.RanksInClass();
        int[] inside = [.. Enumerable.Range(0, points.Length).Where(point => distances[point] <= _radius)];
        (_points, _ranks) = ([.. inside.Select(point => points[point])], [.. inside.Select(point => ranks[point])]);
    }

    private int MostCells => _readsBoth ? 512 : 4096;

    /// <summary>The smoothing that does best on held-out training points, and how well.</summary>
    /// <param name="angle">The direction of the quadrature that is read first.</param>
    public (double Smoothing, double Accuracy) BestSmoothing(double angle) =>
        Smoothings()
            .Append(0)
            .Select(smoothing => (Smoothing: smoothing, Accuracy: CrossValidate(angle, smoothing)))
            .MaxBy(trial => trial.Accuracy);

    public double CrossValidate(double angle, double smoothing)
    {
        double width = double.Hypot(_sigma, smoothing);
        VoteMap[] folds = [.. Enumerable.Range(0, Folds).Select(_ => EmptyMap(width))];
        Complex turn = Complex.FromPolarCoordinates(1, -angle);
        for (int point = 0; point < _points.Length; point++)
        {
            folds[_ranks[point] % Folds].Add((_points[point].Alpha - _centre) * turn, _points[point].Vote());
        }

        return 0.5 + folds.Sum(heldOut =>
        {
            _cancellation.ThrowIfCancellationRequested();
            VoteMap rest = EmptyMap(width);
            Array.ForEach([.. folds.Where(fold => fold != heldOut)], rest.Add);
            return heldOut.Blurred(_sigma).GainUnder(rest.Blurred(width));
        });
    }

    /// <summary>The rule learnt from all the training points, as the probability of the answer B at each α.</summary>
    public Func<Complex, double> Response(double angle, double smoothing)
    {
        double width = double.Hypot(_sigma, smoothing);
        Complex turn = Complex.FromPolarCoordinates(1, -angle);
        VoteMap votes = EmptyMap(width);
        foreach (WeightedPoint point in _points)
        {
            votes.Add((point.Alpha - _centre) * turn, point.Vote());
        }

        VoteMap rule = votes.Blurred(width);
        return alpha => rule.ProbabilityOfB((alpha - _centre) * turn, _sigma);
    }

    /// <summary>Halves down to where a smoothing is lost in the noise or in one cell.</summary>
    private IEnumerable<double> Smoothings()
    {
        for (double smoothing = _radius / 2; smoothing > Math.Max(_sigma / 4, _radius / MostCells); smoothing /= 2)
        {
            yield return smoothing;
        }
    }

    private VoteMap EmptyMap(double width)
    {
        double step = Math.Max(width / CellsPerWidth, 2 * _radius / MostCells);

        // The count is odd, so that points at the centre, which many tasks have, do not straddle an edge.
        GridAxis axis = new(0, step, (2 * (int)Math.Ceiling((_radius + (GridAxis.Reach * width)) / step)) + 5);
        return new VoteMap(axis, _readsBoth ? axis : GridAxis.Single);
    }
}
