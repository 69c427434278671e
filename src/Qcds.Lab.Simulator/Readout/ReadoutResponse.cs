using System.Numerics;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>
/// The two blobs that a readout gives. Integrating is linear and the noise Gaussian, so they are worked out once, and a shot costs
/// three random numbers however long the window is.
/// </summary>
public sealed class ReadoutResponse
{
    private readonly ReadoutChain _chain;
    private readonly double _changeFromGround;
    private readonly double _changeFromExcited;

    /// <summary>The columns of the Cholesky factor of the covariance of I and Q.</summary>
    private readonly (Complex First, Complex Second) _noise;

    /// <param name="changeFromGround">The chance that a qubit in g gives the signal of e.</param>
    public ReadoutResponse(
        ReadoutChain chain, ReadoutProbe probe, (long Start, long End)[] gates, double changeFromGround, double changeFromExcited)
    {
        (_chain, Probe, Gates, _changeFromGround, _changeFromExcited) = (chain, probe, gates, changeFromGround, changeFromExcited);
        ReturnedSignal signal = Signal(probe.FirstSample, probe.ToI.Length);
        (Ground, Excited) = (probe.Integrate(signal.Ground), probe.Integrate(signal.Excited));

        double Covariance(Complex[] first, Complex[] second) => probe.NoiseScale
            * signal.NoiseVariance.Select((variance, sample) => variance * (first[sample] * Complex.Conjugate(second[sample])).Real).Sum();
        double inI = Math.Sqrt(Covariance(probe.ToI, probe.ToI));
        double shared = inI > 0 ? Covariance(probe.ToI, probe.ToQ) / inI : 0;
        _noise = (new Complex(inI, shared), new Complex(0, Math.Sqrt(Math.Max(Covariance(probe.ToQ, probe.ToQ) - (shared * shared), 0))));
    }

    public ReadoutProbe Probe { get; }

    public (long Start, long End)[] Gates { get; }

    /// <summary>The centre of the g blob, I + iQ.</summary>
    public Complex Ground { get; }

    public Complex Excited { get; }

    /// <summary>The distance between the blobs, in their standard deviations along the line that joins them.</summary>
    public double SignalToNoise
    {
        get
        {
            Complex apart = Excited - Ground;
            double Along(Complex noise) => (noise * Complex.Conjugate(apart)).Real;
            return apart == 0 ? 0 : Math.Pow(apart.Magnitude, 2) / double.Hypot(Along(_noise.First), Along(_noise.Second));
        }
    }

    /// <summary>The mean of Fg and Fe with the threshold midway between the blobs, where that mean is highest.</summary>
    public double Fidelity => 0.5 + ((1 - _changeFromGround - _changeFromExcited) * (Normal.CDF(0, 1, SignalToNoise / 2) - 0.5));

    public ReturnedSignal Signal(int firstSample, int samples) => _chain.Signal(Probe, Gates, firstSample, samples);

    /// <returns>The shot, and whether its signal was that of e.</returns>
    public (IqShot Shot, bool ReadsExcited) Measure(bool excited, SeededRandom random)
    {
        bool readsExcited = excited != (random.NextDouble() < (excited ? _changeFromExcited : _changeFromGround));
        Complex noise = (random.NextGaussian() * _noise.First) + (random.NextGaussian() * _noise.Second);
        Complex volts = (readsExcited ? Excited : Ground) + noise;
        return (new IqShot((float)volts.Real, (float)volts.Imaginary), readsExcited);
    }
}
