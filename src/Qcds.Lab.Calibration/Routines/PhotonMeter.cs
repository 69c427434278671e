using System.Numerics;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Counts the oscillator's photons with the qubit: each one turns a Ramsey fringe of fixed length by the same small angle.
/// It only has to be monotonic enough, so the routines that use it work while χ and s are still rough.
/// </summary>
internal sealed class PhotonMeter
{
    /// <summary>Small enough that the spread of a coherent state's photon number costs little contrast.</summary>
    private const double AimedRadiansPerPhoton = 0.15;

    private readonly DeviceParameters _belief;
    private readonly double _delayUs;

    public PhotonMeter(DeviceParameters belief)
    {
        double aimedUs = 1e6 * ((AimedRadiansPerPhoton / belief.Model.CrossKerrRadiansPerSecond) - RamseyModel.PulseSeconds);
        (_belief, _delayUs) = (belief, QubitSequences.OnSampleGridUs(Math.Clamp(aimedUs, 0, belief.Model.T2RamseyUs / 4)));
        RadiansPerPhoton = belief.Model.CrossKerrRadiansPerSecond * ((_delayUs * 1e-6) + RamseyModel.PulseSeconds);
    }

    /// <summary>As believed.</summary>
    public double RadiansPerPhoton { get; }

    /// <summary>χ′/χ, as believed: n photons turn the fringe 1 + this × n times as far as they would without χ′.</summary>
    public double BendPerPhoton => _belief.Model.SecondOrderCrossKerrHz / _belief.Model.CrossKerrHz;

    /// <summary>
    /// Pe after the meter, for a qubit that enters it in g. Averaged over a Poisson distribution of mean n, the phase factor exp(ikθ)
    /// of k photons is exp[n (exp(iθ) − 1)].
    /// </summary>
    /// <param name="turnRadians">n sin θ, by which the photons turn the fringe.</param>
    /// <param name="radiansPerPhoton">θ.</param>
    public static double Excited(double turnRadians, double radiansPerPhoton, double quadratureRadians) =>
        (1 + (Math.Exp(-turnRadians * Math.Tan(radiansPerPhoton / 2)) * Math.Cos(turnRadians + quadratureRadians))) / 2;

    /// <summary>
    /// The amplitude of a sensing pulse whose photons are believed to turn the fringe this far, or the most that can be played.
    /// </summary>
    public double AmplitudeFor(double turnRadians) => Math.Min(
        Math.Sqrt(turnRadians / Math.Sin(Math.Min(RadiansPerPhoton, 1))) / _belief.Model.DisplacementScale,
        0.999 * _belief.Model.OscillatorMixer.ReachableAmplitude);

    /// <summary>The inverse of <see cref="AmplitudeFor"/>.</summary>
    public double TurnOf(double amplitude) => Math.Pow(amplitude * _belief.Model.DisplacementScale, 2) * Math.Sin(RadiansPerPhoton);

    /// <summary>The turn that the meter shows, with the believed χ′, for photons that would give this one without it.</summary>
    public double Bent(double turnRadians) => turnRadians * (1 + (BendPerPhoton * turnRadians / RadiansPerPhoton));

    public Pulse Displacement(double amplitude, double phaseRadians = 0) => new(
        Drive.Oscillator, Envelope.Of(_belief.Controls.Gaussian).Samples, Complex.FromPolarCoordinates(amplitude, phaseRadians));

    public PulseSequence Sequence(double quadratureRadians) => new RamseyPoint(0, _delayUs, 0, quadratureRadians).Sequence(_belief);
}
