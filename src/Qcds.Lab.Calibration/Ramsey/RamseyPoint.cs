using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Ramsey;

/// <summary>A sensing pulse, R(π/2, 0), a delay from edge to edge, and R(π/2, −2π f0 t − quadrature).</summary>
/// <param name="Amplitude">Of the sensing pulse, as a fraction of full scale.</param>
/// <param name="DetuningHz">f0, which the second pulse's phase mimics.</param>
/// <param name="Round">Which stretch of a long experiment it was played in. The qubit may drift from one to the next.</param>
public readonly record struct RamseyPoint(
    double Amplitude, double DelayUs, double DetuningHz, double QuadratureRadians = 0, int Round = 0)
{
    public const int MostRounds = 32;

    public double DelaySeconds => DelayUs * 1e-6;

    /// <summary>The fringe's phase on a qubit that is not detuned.</summary>
    public double AddedRadians => (Math.Tau * DetuningHz * DelaySeconds) + QuadratureRadians;

    public PulseSequence Sequence(DeviceParameters belief) => new PulseSequence()
        .Repeat(Amplitude == 0 ? 0 : 1, new Pulse(Drive.Oscillator, Envelope.Of(belief.Controls.Gaussian).Samples, Amplitude))
        .Wait(QubitSequences.GuardSamples)
        .Play(belief.Rotation(Math.PI / 2))
        .WaitUs(DelayUs)
        .Play(belief.Rotation(Math.PI / 2, -AddedRadians));
}
