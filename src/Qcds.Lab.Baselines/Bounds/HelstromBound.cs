using System.Numerics;
using Qcds.Lab.Baselines.Fock;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;

namespace Qcds.Lab.Baselines.Bounds;

/// <summary>
/// The Helstrom bound on the scoring points themselves, so that it holds for the other accuracies of the same comparison. For the
/// classes that the points were drawn from it reads high, and more so the fewer they are.
/// </summary>
/// <param name="OptimisesProbe">False for the vacuum.</param>
internal sealed record HelstromBound(string Name, bool OptimisesProbe) : SimulatedProtocol(Name, Standing.Bound)
{
    private const int ProbeLevels = 16;
    private const int CoresetPoints = 2048;
    private const int FirstEvaluations = 8;
    private const int LaterEvaluations = 30;

    /// <summary>The scatter of this many points of each class gives the error.</summary>
    private const int ScatterPerClass = 4096;

    public override double TypicalSeconds(Study study) => OptimisesProbe ? 2 + (15 * study.Effort) : 1;

    public override string? Obstacle(Study study) => Displacer.Obstacle(study.Problem.Scoring);

    public override Outcome Evaluate(Study study)
    {
        Dataset scoring = study.Problem.Scoring;
        WeightedPoint[] points = WeightedPoint.Of(scoring);
        Complex[][] probes = OptimisesProbe ? [[1], BestProbe(study, scoring.ToCoreset(CoresetPoints))] : [[1]];
        (Complex[] probe, Helstrom bound) = probes
            .Select(probe => (Probe: probe, Bound: new Helstrom(points, probe, study.Cancellation)))
            .MaxBy(candidate => candidate.Bound.Accuracy);
        Dataset sample = scoring.First(ScatterPerClass);
        double error = Score.Of(sample, bound.ProbabilityOfB(sample.Points.Alphas)).Error
            * Math.Sqrt(sample.SmallerEffectiveSize() / scoring.SmallerEffectiveSize());
        return new Outcome(
            new Score(Math.Min(bound.Accuracy, 1), error),
            new Resources(CentredPhotons(probe), DurationUs: null, EntanglingGates: null, Parameters: null),
            new Dictionary<string, double>());
    }

    /// <summary>Displacing a probe changes no accuracy, so only the photons about its mean count.</summary>
    private static double CentredPhotons(Complex[] probe)
    {
        Complex mean = probe.Skip(1)
            .Select((amplitude, n) => Math.Sqrt(n + 1) * Complex.Conjugate(probe[n]) * amplitude)
            .Aggregate(Complex.Zero, Complex.Add);
        return probe.Select((amplitude, n) => n * Math.Pow(amplitude.Magnitude, 2)).Sum() - Math.Pow(mean.Magnitude, 2);
    }

    private static Complex[] ToProbe(ReadOnlySpan<double> variables, out double norm)
    {
        double[] parts = variables.ToArray();
        double length = norm = Math.Sqrt(parts.Sum(part => part * part));
        return [.. parts.Chunk(2).Select(pair => new Complex(pair[0], pair[1]) / length)];
    }

    /// <summary>The search is not convex. It starts from random probes of several sizes, and goes on with the most promising.</summary>
    private Complex[] BestProbe(Study study, WeightedPoint[] points)
    {
        double Loss(ReadOnlySpan<double> variables, Span<double> gradient)
        {
            Complex[] probe = ToProbe(variables, out double norm);
            Helstrom bound = new(points, probe, study.Cancellation);
            Complex[] derivative = bound.Derivative(points);
            for (int n = 0; n < probe.Length; n++)
            {
                Complex ascent = 2 * (derivative[n] - ((bound.Accuracy - 0.5) * probe[n])) / norm;
                (gradient[2 * n], gradient[(2 * n) + 1]) = (-ascent.Real, -ascent.Imaginary);
            }

            return -bound.Accuracy;
        }

        SeededRandom random = study.RandomFor(this);
        Bfgs Begin(double photonScale)
        {
            Bfgs descent = new(2 * ProbeLevels);
            double[] start =
                [.. Enumerable.Range(0, 2 * ProbeLevels).Select(part => random.NextGaussian() * Math.Exp(-(part / 2) / photonScale))];
            descent.Start(Loss, [.. ToProbe(start, out _).SelectMany(amplitude => (double[])[amplitude.Real, amplitude.Imaginary])]);
            descent.Descend(Loss, study.Scaled(FirstEvaluations), tolerance: 1e-4);
            return descent;
        }

        Bfgs best = ((double[])[1, 2, 4, 16]).Select(Begin).MinBy(descent => descent.Value)!;
        best.Descend(Loss, best.Evaluations + study.Scaled(LaterEvaluations), tolerance: 1e-4);
        return ToProbe(best.Variables, out _);
    }
}
