using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Compass;

/// <summary>
/// The compass protocol of Dalvit, de Matos Filho and Toscano as the paper gives it, with ideal gates. It needs a conditional
/// rotation, which the device lacks.
/// </summary>
internal sealed record ExactCompass(string Name) : SimulatedProtocol(Name, Standing.Idealised)
{
    private const int RandomStarts = 1500;

    /// <summary>The largest |β| that is tried, times the data's radius: its fringes then cross the data 25 times.</summary>
    private const double LargestSizeTimesRadius = 20;

    /// <summary>Three conditional displacements and a conditional rotation, done and undone.</summary>
    private const int EntanglingGates = 8;

    private static readonly Complex Eighth = Complex.FromPolarCoordinates(1, Math.PI / 4);

    /// <summary>The part of the final state that is in g is a sum of six coherent states.</summary>
    /// <param name="displacement">α together with the fixed offset.</param>
    public static double ExcitedProbability(Complex beta, Complex displacement)
    {
        Complex overlap = 2 * beta * Complex.Conjugate(displacement);
        (Complex first, Complex second, Complex arm) = (displacement / Eighth, displacement * Eighth, 2 * beta * Eighth);
        ReadOnlySpan<Complex> centres = [first, first + arm, first - arm, second, second + arm, second - arm];
        ReadOnlySpan<double> weights = [2 * Math.Cos(overlap.Real), -1, -1, 2 * Math.Cos(overlap.Imaginary), 1, 1];
        double inG = 0;
        for (int i = 0; i < centres.Length; i++)
        {
            inG += weights[i] * weights[i];
            for (int j = 0; j < i; j++)
            {
                Complex apart = centres[i] - centres[j];
                double decay = ((apart.Real * apart.Real) + (apart.Imaginary * apart.Imaginary)) / 2;
                inG += decay > 30
                    ? 0
                    : 2 * weights[i] * weights[j] * Math.Exp(-decay) * Math.Cos((Complex.Conjugate(centres[i]) * centres[j]).Imaginary);
            }
        }

        return 1 - (inG / 16);
    }

    public override Outcome Evaluate(Study study)
    {
        WeightedPoint[] points = study.Training.ToCoreset(512);
        double Advantage(double[] trial)
        {
            study.Cancellation.ThrowIfCancellationRequested();
            return points.Sum(point => point.Vote() * Response(trial, point.Alpha));
        }

        // The response repeats in the offset over about π/|β|.
        SeededRandom random = study.RandomFor(this);
        double radius = Math.Max(study.Training.Radius(), 1e-3);
        double[] Draw(int start)
        {
            double size = LargestSizeTimesRadius / radius * Math.Pow(random.NextDouble(), 1.5);
            double reach = start % 4 == 0 ? 0 : Math.Min(Math.PI / size, 2 * radius);
            return [size, Math.PI * random.NextDouble(), reach * (random.NextDouble() - 0.5), reach * (random.NextDouble() - 0.5)];
        }

        double[] best = Simplex.Search(
            trial => Math.Abs(Advantage(trial)), Enumerable.Range(0, RandomStarts).Select(Draw), [0.3 / radius, 0.1, 0.3, 0.3],
            climbs: 8).At;
        bool swapped = Advantage(best) < 0;
        return new Outcome(
            Score.Of(study.Problem.Scoring, alpha => swapped ? 1 - Response(best, alpha) : Response(best, alpha)),
            new Resources(best[0] * best[0], DurationUs: null, EntanglingGates, best.Length),
            new Dictionary<string, double>
            {
                ["size"] = Math.Abs(best[0]),
                ["angle"] = best[1],
                ["offset_x"] = best[2],
                ["offset_p"] = best[3],
            });
    }

    private static double Response(double[] settings, Complex alpha) =>
        ExcitedProbability(Complex.FromPolarCoordinates(settings[0], settings[1]), alpha + new Complex(settings[2], settings[3]));
}
