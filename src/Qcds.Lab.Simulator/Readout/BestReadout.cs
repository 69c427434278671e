using MathNet.Numerics;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Simulator.Readout;

/// <summary>The mean of Fg and Fe without shot noise. It reads the truth, so it serves only to judge a calibration.</summary>
public static class BestReadout
{
    /// <summary>For a program's readout, pump and gate, with the best threshold.</summary>
    public static double FidelityOf(PulseProgram program, SimulatorSettings lab)
    {
        (LineValues lines, Shot shot) = (lab.Lines.ValuesFor(program), program.ShotAt(0));
        ReadoutProbe probe = ReadoutProbe.Of(program.Readout, lines.ReadoutDelayNs, lines.Pump);
        return new ReadoutChain(lab.Truth, lab.Readout).Respond(probe, ReadoutChain.GatesOf(shot, shot.TriggerSample())).Fidelity;
    }

    /// <summary>
    /// The program with the readout frequency, amplitude, delay, weights and pump that give the highest fidelity within the config's
    /// limits. The lengths of its tone, window and gate stay.
    /// </summary>
    public static PulseProgram Tune(PulseProgram program, SimulatorSettings lab)
    {
        (ReadoutResonator resonator, PumpTone pump, LineSetup lines) = (lab.Readout.Resonator, lab.Readout.Twpa.Best, lab.Lines);
        PulseProgram At(double detuningHz, double amplitude)
        {
            ReadoutPulse pulse = program.Readout with
            {
                FrequencyHz = resonator.FrequencyHz + detuningHz,
                Amplitude = amplitude,
                DelayNs = lab.Readout.DelayNs,
            };
            return program with
            {
                Readout = pulse with { Weights = resonator.MatchedWeights(pulse) },
                Pump = new PumpSetting(
                    Math.Clamp(pump.FrequencyHz, lines.MinPumpFrequencyHz, lines.MaxPumpFrequencyHz),
                    Math.Min(pump.LevelDbm, lines.MaxPumpLevelDbm)),
            };
        }

        // The chain is symmetric about the middle, and the fidelity has one peak in the amplitude.
        const int Detunings = 8;
        double strongest = Math.Min(lines.MaxReadoutAmplitude, 3 * lab.Readout.CriticalAmplitude);
        return Enumerable.Range(0, Detunings + 1)
            .Select(step => step * resonator.DispersiveShiftHz / (2 * Detunings))
            .Select(hz => At(hz, Peak(amplitude => FidelityOf(At(hz, amplitude), lab), strongest)))
            .MaxBy(tuned => FidelityOf(tuned, lab))!;
    }

    /// <summary>A golden-section search from 0 up, which unlike MathNet's never leaves its interval.</summary>
    private static double Peak(Func<double, double> function, double upper)
    {
        const double Share = Constants.GoldenRatio - 1;
        double lower = 0;
        (double inner, double best) = (Share * upper, function(Share * upper));
        for (int step = 0; step < 20; step++)
        {
            double mirrored = lower + upper - inner;
            double value = function(mirrored);
            double loser = value > best ? inner : mirrored;
            (inner, best) = value > best ? (mirrored, value) : (inner, best);
            (lower, upper) = loser < inner ? (loser, upper) : (lower, loser);
        }

        return inner;
    }
}
