using System.Numerics;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;

namespace Qcds.Lab.Baselines.Gaussian;

/// <summary>Reads one quadrature of α with a squeezed probe, along the best direction.</summary>
/// <param name="Decibels">Infinite for a reading without noise.</param>
internal sealed record SqueezedSensor(string Name, Standing Standing, double Decibels) : SimulatedProtocol(Name, Standing)
{
    private const int SearchPerClass = 8192;
    private const int CoarseAngles = 36;
    private const int FineAnglesEachWay = 10;

    private double Variance => Squeezing.NoiseRatio(Decibels) / 4;

    public override Outcome Evaluate(Study study)
    {
        double sigma = Math.Sqrt(Variance);
        double angle = BestAngle(new BayesRule(study.Training.First(SearchPerClass), sigma, readsBoth: false, study.Cancellation));
        Resources resources = new(Squeezing.PhotonsPerMode(Decibels), study.Device.Model.OscillatorT1Us, EntanglingGates: 0, Parameters: 1);
        Dictionary<string, double> settings = new() { ["noise_variance"] = Variance, ["angle"] = angle };
        if (study.Networks is not null)
        {
            BinnedReading reading = new(angle, sigma, Math.Max(study.Training.Radius(), 1e-9));
            return NetworkRule.Evaluate(study, study.RandomFor(this), reading, [8], resources, settings);
        }

        BayesRule rule = new(study.Training, sigma, readsBoth: false, study.Cancellation);
        settings["smoothing"] = rule.BestSmoothing(angle).Smoothing;
        return new Outcome(Score.Of(study.Problem.Scoring, rule.Response(angle, settings["smoothing"])), resources, settings);
    }

    private static double BestAngle(BayesRule rule)
    {
        const double Step = Math.PI / CoarseAngles;
        (double Angle, (double Smoothing, double Accuracy) Trial) coarse = Enumerable.Range(0, CoarseAngles)
            .Select(index => (Angle: index * Step, Trial: rule.BestSmoothing(index * Step)))
            .MaxBy(candidate => candidate.Trial.Accuracy);
        return Enumerable.Range(-FineAnglesEachWay, (2 * FineAnglesEachWay) + 1)
            .OrderBy(Math.Abs)
            .Select(index => coarse.Angle + (Step * index / FineAnglesEachWay))
            .MaxBy(angle => rule.CrossValidate(angle, coarse.Trial.Smoothing));
    }

    /// <summary>The input of the paper's network: which of 32 bins the reading fell into, and the reading itself.</summary>
    private sealed record BinnedReading(double Angle, double Sigma, double Radius) : IRecordSource
    {
        private const int Bins = 32;

        public int Width => Bins + 1;

        public void Draw(Complex alpha, SeededRandom random, Span<float> record)
        {
            double reading = (alpha * Complex.FromPolarCoordinates(1, -Angle)).Real + (Sigma * random.NextGaussian());
            record.Clear();
            record[new GridAxis(0, 2 * Radius / Bins, Bins).CellOf(reading)] = 1;
            record[Bins] = (float)reading;
        }
    }
}
