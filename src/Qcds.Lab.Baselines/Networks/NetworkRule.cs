using System.Numerics;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Baselines.Networks;

/// <summary>What one shot of a sensor hands to a network.</summary>
internal interface IRecordSource
{
    int Width { get; }

    void Draw(Complex alpha, SeededRandom random, Span<float> record);
}

/// <summary>The paper's way to decide: a network that is trained on fresh shots at every step, so it cannot learn their noise.</summary>
internal static class NetworkRule
{
    private const int Steps = 5000;
    private const int Batch = 512;
    private const double FirstRate = 0.01;

    /// <summary>So many that shot noise adds only 0.001 to the error.</summary>
    private const int ScoringShots = 1 << 18;

    /// <summary>Inputs are scaled to this spread. So the network's first layer starts with a few fringes across the data.</summary>
    private const double InputSpread = 6;

    public static Outcome Evaluate(
        Study study,
        SeededRandom random,
        IRecordSource source,
        IReadOnlyList<int> hidden,
        Resources resources,
        IReadOnlyDictionary<string, double> settings)
    {
        WeightedDraw[] classes =
            [.. Enum.GetValues<ClassLabel>().Select(label => new WeightedDraw(study.Training, study.Training.MembersOf(label)))];
        long[] labels = [.. Enumerable.Range(0, Batch).Select(shot => (long)(shot % 2))];
        Complex[] DrawBatch() => Array.ConvertAll(labels, label => study.Training.Points.Alphas[classes[label].At(random.NextDouble())]);

        Func<float[], float[]> standardise = Standardiser(Records(source, DrawBatch(), random), source.Width);
        IPerceptron network = study.Networks!.Create([source.Width, .. hidden, 2], random);
        for (int step = 0, steps = study.Scaled(Steps); step < steps; step++)
        {
            study.Cancellation.ThrowIfCancellationRequested();
            double rate = FirstRate * (1 + Math.Cos(Math.PI * step / steps)) / 2;
            network.Learn(standardise(Records(source, DrawBatch(), random)), labels, rate);
        }

        Dataset scoring = study.Problem.Scoring;
        int shots = Math.Max(1, ScoringShots / scoring.Count);
        double[] fractionOfB = new double[scoring.Count];
        for (int shot = 0; shot < shots; shot++)
        {
            study.Cancellation.ThrowIfCancellationRequested();
            long[] answers = network.Decide(standardise(Records(source, scoring.Points.Alphas, random)));
            for (int point = 0; point < answers.Length; point++)
            {
                fractionOfB[point] += (double)answers[point] / shots;
            }
        }

        return new Outcome(
            Score.Of(scoring, fractionOfB), resources with { Parameters = resources.Parameters + network.ParameterCount }, settings);
    }

    private static float[] Records(IRecordSource source, IReadOnlyList<Complex> alphas, SeededRandom random)
    {
        float[] records = new float[alphas.Count * source.Width];
        for (int shot = 0; shot < alphas.Count; shot++)
        {
            source.Draw(alphas[shot], random, records.AsSpan(shot * source.Width, source.Width));
        }

        return records;
    }

    /// <summary>Centres and scales the analogue inputs in place, so that a task's units do not matter. Bits stay as they are.</summary>
    private static Func<float[], float[]> Standardiser(float[] sample, int width)
    {
        (double Mean, double Spread)[] inputs =
        [
            .. Enumerable.Range(0, width)
                .Select(input => sample.Where((_, index) => index % width == input).Select(value => (double)value).ToArray())
                .Select(values => values.All(value => value is 0 or 1) ? (0, InputSpread) : values.MeanStandardDeviation()),
        ];
        return records =>
        {
            for (int index = 0; index < records.Length; index++)
            {
                (double mean, double spread) = inputs[index % width];
                records[index] = (float)((records[index] - mean) * InputSpread / Math.Max(spread, 1e-12));
            }

            return records;
        };
    }
}
