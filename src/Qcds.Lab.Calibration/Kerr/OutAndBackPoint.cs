using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Kerr;

/// <summary>
/// A displacement, a wait and a displacement back, after which the qubit counts the photons that are left. None are if the second pulse
/// has turned as far as the field did (Eickbusch et al., Nature Physics 18, 1464, 2022).
/// </summary>
/// <param name="Amplitude">Of both sensing pulses, as a fraction of full scale.</param>
/// <param name="DelayUs">From the start of one to the start of the other.</param>
/// <param name="Excited">1 if a π pulse comes first.</param>
/// <param name="ReturnRadians">The second pulse's phase, counted from the opposite of the first.</param>
/// <param name="MeterRadians">The phase of the meter's fringe in an empty oscillator.</param>
internal readonly record struct OutAndBackPoint(
    double Amplitude, double DelayUs, int Excited, double ReturnRadians, double MeterRadians = 0)
{
    public PulseSequence Sequence(DeviceParameters belief)
    {
        PhotonMeter meter = new(belief);
        PulseSequence sequence = new PulseSequence().Repeat(Excited, belief.Rotation(Math.PI)).Wait(QubitSequences.GuardSamples);
        long back = sequence.LengthSamples + SampleClock.NearestSamples(DelayUs * 1000);
        return sequence
            .Play(meter.Displacement(Amplitude))
            .PlayAt(back, meter.Displacement(Amplitude, ReturnRadians).Negated())
            .Append(meter.Sequence(MeterRadians));
    }
}
