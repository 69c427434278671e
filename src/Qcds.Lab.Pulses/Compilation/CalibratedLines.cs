using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Pulses.Compilation;

/// <summary>Between a calibration's line controls, the config's values and a program.</summary>
public static class CalibratedLines
{
    /// <summary>
    /// The program with every value that <paramref name="lines"/> has. It shares its waveforms with the original, so a scan of these
    /// values compiles once.
    /// </summary>
    public static PulseProgram With(this PulseProgram program, LineControls lines)
    {
        ReadoutPulse readout = program.Readout with
        {
            FrequencyHz = lines.ReadoutFrequencyHz ?? program.Readout.FrequencyHz,
            Amplitude = lines.ReadoutAmplitude ?? program.Readout.Amplitude,
            DelayNs = lines.ReadoutDelayNs ?? program.Readout.DelayNs,
        };
        if (lines is { ReadoutLinewidthHz: { } linewidthHz, ReadoutDispersiveShiftHz: { } shiftHz })
        {
            readout = readout with { Weights = new ReadoutResonator(readout.FrequencyHz, linewidthHz, shiftHz).MatchedWeights(readout) };
        }

        static MixerOffsets Over(MixerOffsets offsets, double? iVolts, double? qVolts) =>
            new(iVolts ?? offsets.IVolts, qVolts ?? offsets.QVolts);
        return program with
        {
            Readout = readout,
            Pump = new PumpSetting(lines.PumpFrequencyHz ?? program.Pump.FrequencyHz, lines.PumpLevelDbm ?? program.Pump.LevelDbm),
            QubitOffsets = Over(program.QubitOffsets, lines.QubitIOffsetVolts, lines.QubitQOffsetVolts),
            OscillatorOffsets = Over(program.OscillatorOffsets, lines.OscillatorIOffsetVolts, lines.OscillatorQOffsetVolts),
        };
    }

    /// <summary>What is played: the config's value wherever there is no calibrated one. Only the weights' two may stay null.</summary>
    public static LineControls OrConfigured(this LineControls lines, PulseSettings pulses, LineSetup setup) => lines with
    {
        ReadoutFrequencyHz = lines.ReadoutFrequencyHz ?? pulses.ReadoutFrequencyHz,
        ReadoutAmplitude = lines.ReadoutAmplitude ?? pulses.ReadoutAmplitude,
        ReadoutDelayNs = lines.ReadoutDelayNs ?? setup.ReadoutDelayNs,
        PumpFrequencyHz = lines.PumpFrequencyHz ?? setup.Pump.FrequencyHz,
        PumpLevelDbm = lines.PumpLevelDbm ?? setup.Pump.LevelDbm,
        QubitIOffsetVolts = lines.QubitIOffsetVolts ?? setup.Qubit.OffsetVolts.Real,
        QubitQOffsetVolts = lines.QubitQOffsetVolts ?? setup.Qubit.OffsetVolts.Imaginary,
        OscillatorIOffsetVolts = lines.OscillatorIOffsetVolts ?? setup.Oscillator.OffsetVolts.Real,
        OscillatorQOffsetVolts = lines.OscillatorQOffsetVolts ?? setup.Oscillator.OffsetVolts.Imaginary,
    };
}
