using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>
/// Averages the raw signal of shots. A shot gives the signal of g or of e, so counting them is enough, and the noise is drawn once
/// for the mean. Shots may be added from any thread.
/// </summary>
public sealed class TraceAverager
{
    /// <summary>A stream of random numbers that no point has.</summary>
    private const long NoiseStream = -3;

    private readonly Dictionary<(ReadoutResponse Response, bool Excited), int> _counts = [];

    public void Add(ReadoutResponse response, bool readsExcited)
    {
        lock (_counts)
        {
            _counts[(response, readsExcited)] = _counts.GetValueOrDefault((response, readsExcited)) + 1;
        }
    }

    /// <param name="firstSample">From the start of the tone.</param>
    /// <param name="batch">Fixes the noise.</param>
    public Complex[] Mean(int firstSample, int samples, BatchRequest batch)
    {
        double shots = _counts.Values.Sum();
        (Complex[] mean, double[] variance) = (new Complex[samples], new double[samples]);

        // Threads add in any order, and the sums must not depend on it.
        foreach (((ReadoutResponse response, bool excited), int count) in _counts.OrderBy(entry => entry.Key.Excited))
        {
            ReturnedSignal signal = response.Signal(firstSample, samples);
            for (int sample = 0; sample < samples; sample++)
            {
                mean[sample] += count / shots * (excited ? signal.Excited : signal.Ground)[sample];
                variance[sample] += count / (shots * shots) * response.Probe.NoiseScale * signal.NoiseVariance[sample];
            }
        }

        SeededRandom random = new(SeededRandom.Derive(batch.Seed, NoiseStream, batch.Points[0], batch.FirstShot));
        Complex Noise(double variance) => Math.Sqrt(variance) * new Complex(random.NextGaussian(), random.NextGaussian());
        return [.. mean.Zip(variance.Select(Noise), Complex.Add)];
    }
}
