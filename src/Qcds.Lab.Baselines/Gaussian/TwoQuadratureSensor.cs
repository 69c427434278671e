using System.Numerics;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;

namespace Qcds.Lab.Baselines.Gaussian;

/// <summary>Reads both components of α, each with Gaussian noise: heterodyne, or a two-mode squeezed probe.</summary>
/// <param name="Variance">Of each component, referred to α.</param>
/// <param name="Hidden">The hidden layers of the paper's network for it.</param>
internal sealed record TwoQuadratureSensor(
    string Name, Standing Standing, double Variance, double ProbePhotons, int EntanglingGates, IReadOnlyList<int> Hidden)
    : SimulatedProtocol(Name, Standing), IRecordSource
{
    public int Width => 2;

    /// <param name="noisePhotons">Of the whole chain, the vacuum's half included; 1 is the quantum limit.</param>
    public static TwoQuadratureSensor Heterodyne(string name, Standing standing, double noisePhotons) =>
        new(name, standing, noisePhotons / 2, ProbePhotons: 0, EntanglingGates: 0, [64, 64]);

    /// <param name="efficiency">Of the amplifier that squeezes, and again of the one that measures.</param>
    public static TwoQuadratureSensor TwoMode(string name, double decibels, double efficiency)
    {
        double atProbe = (efficiency * Squeezing.NoiseRatio(decibels)) + (1 - efficiency);
        double variance = ((efficiency * atProbe) + (1 - efficiency)) / (2 * efficiency);
        return new(name, Standing.Idealised, variance, efficiency * Squeezing.PhotonsPerMode(decibels), EntanglingGates: 1, [64, 64, 64]);
    }

    public override Outcome Evaluate(Study study)
    {
        // An amplifier has to wait for the field to leak out of the oscillator.
        Resources resources = new(ProbePhotons, study.Device.Model.OscillatorT1Us, EntanglingGates, Parameters: 0);
        Dictionary<string, double> settings = new() { ["noise_variance"] = Variance };
        if (study.Networks is not null)
        {
            return NetworkRule.Evaluate(study, study.RandomFor(this), this, Hidden, resources, settings);
        }

        BayesRule rule = new(study.Training, Math.Sqrt(Variance), readsBoth: true, study.Cancellation);
        settings["smoothing"] = rule.BestSmoothing(angle: 0).Smoothing;
        return new Outcome(Score.Of(study.Problem.Scoring, rule.Response(angle: 0, settings["smoothing"])), resources, settings);
    }

    public void Draw(Complex alpha, SeededRandom random, Span<float> record)
    {
        record[0] = (float)(alpha.Real + (Math.Sqrt(Variance) * random.NextGaussian()));
        record[1] = (float)(alpha.Imaginary + (Math.Sqrt(Variance) * random.NextGaussian()));
    }
}
