using Qcds.Lab.Pulses.Drivers;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>
/// A travelling-wave parametric amplifier, as plausible curves and not as a model of any device. Its gain in decibels grows with the
/// pump's power until the pump breaks down, and falls off as a Lorentzian in the pump's frequency. Too strong a pump also heats it.
/// </summary>
/// <param name="Best">The pump at which it has its full gain and no excess noise.</param>
/// <param name="BandwidthHz">The full width, in the pump's frequency, at half of the gain in decibels.</param>
public sealed record Twpa(PumpTone Best, double BandwidthHz)
{
    private const double FullGainDb = 20;

    /// <summary>At full gain. The rest of the noise's variance comes from the later amplifiers, whatever the pump does.</summary>
    private const double OwnShareOfNoise = 0.2;

    /// <param name="pump">Null while the gate is closed or the source is off.</param>
    /// <returns>The gain in voltage and the variance of the noise, both 1 at the best pump.</returns>
    public (double Gain, double NoiseVariance) At(PumpTone? pump)
    {
        double power = pump is { } on ? Math.Pow(10, (on.LevelDbm - Best.LevelDbm) / 10) : 0;
        double detuning = 2 * (pump.GetValueOrDefault().FrequencyHz - Best.FrequencyHz) / BandwidthHz;
        double gainDb = FullGainDb * power * Math.Exp((1 - Math.Pow(power, 4)) / 4) / (1 + (detuning * detuning));
        double gain = Math.Pow(10, (gainDb - FullGainDb) / 20);
        double heating = Math.Max(power - 1, 0);
        return (gain, 1 + (OwnShareOfNoise * ((gain * gain) - 1)) + (heating * heating));
    }
}
