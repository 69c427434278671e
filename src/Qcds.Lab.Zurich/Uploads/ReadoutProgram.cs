using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>A UHFQA integration unit. It logs Re[rotation × (Σ x·real + i Σ y·imaginary)] for its inputs x and y.</summary>
internal sealed record IntegrationUnit(double[] Real, double[] Imaginary, Complex Rotation)
{
    public bool HasWeightsOf(IntegrationUnit other) => Real.SequenceEqual(other.Real) && Imaginary.SequenceEqual(other.Imaginary);
}

/// <summary>A readout as the UHFQA plays and integrates it.</summary>
internal sealed class ReadoutProgram
{
    public const int MostResults = 1 << 20;
    public const int ShotsRegister = 0;

    /// <summary>Of the weights, and of the input monitor.</summary>
    private const int MemorySamples = 4096;

    private const int SamplesPerCycle = ReadoutSettings.SamplesPerCycle;
    private const int WaveGranularity = 16;

    /// <summary>Of the delay and of the integration's length.</summary>
    private const int IntegrationGranularity = 4;

    private readonly ZurichSettings _settings;
    private readonly int _waitCycles;

    /// <summary>The delay moves in steps of four samples, and zeros before the weights make up the rest.</summary>
    private readonly int _leadingZeros;

    /// <summary>How much later the window opens than at the config's delay, where the intermediate frequency has phase 0.</summary>
    private readonly int _laterSamples;

    public ReadoutProgram(ReadoutPulse pulse, double delayNs, bool recordsTrace, ZurichSettings settings)
    {
        (Pulse, _settings, RecordsTrace) = (pulse, settings, recordsTrace);
        _laterSamples = ReadoutPulse.ToSamples(delayNs) - Line.CableSamples;
        int total = ReadoutSettings.LatencySamples + ReadoutPulse.ToSamples(delayNs);
        int fewestCycles = RoundUp(Math.Max(total - ReadoutSettings.MostDelaySamples, 0), SamplesPerCycle) / SamplesPerCycle;
        _waitCycles = Math.Clamp(Line.WaitCycles, fewestCycles, total / SamplesPerCycle);
        _leadingZeros = total % IntegrationGranularity;
        DelaySamples = total - (_waitCycles * SamplesPerCycle) - _leadingZeros;

        int room = MemorySamples - (recordsTrace ? TraceStart : _leadingZeros);
        if (pulse.WindowSamples > room)
        {
            throw new BadInputException(
                "pulses.readout_integration_ns",
                $"{pulse.IntegrationNs} ns is above the UHFQA's limit{(recordsTrace ? " for a trace at this delay" : "")} " +
                $"of {room} samples, {Math.Floor(ReadoutPulse.ToNanoseconds(room))} ns.");
        }
    }

    public ReadoutPulse Pulse { get; }

    public bool RecordsTrace { get; }

    /// <summary>For qas/0/delay.</summary>
    public int DelaySamples { get; }

    public double CarrierHz => Pulse.FrequencyHz - Line.IntermediateHz;

    /// <summary>The weights are zero in what this adds to reach the instrument's grid.</summary>
    public int IntegrationSamples => RoundUp(_leadingZeros + Pulse.WindowSamples, IntegrationGranularity);

    public int MonitorSamples => RoundUp(TraceStart + Pulse.WindowSamples, IntegrationGranularity);

    /// <summary>From one trigger until the UHFQA can take the next.</summary>
    public double BusySeconds =>
        Math.Max(WaveSamples, (_waitCycles * SamplesPerCycle) + DelaySamples + IntegrationSamples) / ReadoutPulse.SampleRateHz;

    public double VoltsPerResult => _settings.Uhfqa.ResultScale / (_settings.Uhfqa.WeightPeak * Pulse.WindowSamples);

    private ReadoutSettings Line => _settings.Readout;

    private int WaveSamples => RoundUp(Pulse.ToneSamples, WaveGranularity);

    /// <summary>The monitor's sample at which the window opens.</summary>
    private int TraceStart => _leadingZeros + (_settings.Uhfqa.DelayShiftsMonitor ? 0 : DelaySamples);

    /// <remarks>
    /// The result logger stops when it is full, so a stray trigger would shift every later shot and leave the count right.
    /// The last line gives it away: it ends the program only if one trigger too many arrives.
    /// </remarks>
    public string Source()
    {
        const string AwaitTrigger = "waitDigTrigger(1, 1);";
        SeqCWriter code = new();
        code.Line("// Qcds.Lab: the readout on the UHFQA.");
        code.DeclareWave(0, WaveSamples, withMarkers: false);
        code.Line();
        code.Line($"var shots = getUserReg({ShotsRegister});");
        code.Repeat("shots", () =>
        {
            code.Line(AwaitTrigger);
            code.PlayWave(0);
            if (_waitCycles > 0)
            {
                code.Line($"wait({_waitCycles});");
            }

            code.Line($"startQA(QA_INT_ALL, {(RecordsTrace ? "true" : "false")});");
            code.Line("waitWave();");
        });
        code.Line("// Only a stray trigger gets past this.");
        code.Line(AwaitTrigger);
        return code.ToString();
    }

    /// <summary>A rectangle at the intermediate frequency, on the upper sideband.</summary>
    public ushort[] Wave()
    {
        ushort[] words = new ushort[2 * WaveSamples];
        for (int sample = 0; sample < Pulse.ToneSamples; sample++)
        {
            Complex value = Complex.FromPolarCoordinates(Pulse.Amplitude, RadiansAt(sample));
            (words[2 * sample], words[(2 * sample) + 1]) = (WaveformWords.Word(value.Real), WaveformWords.Word(value.Imaginary));
        }

        return words;
    }

    /// <summary>
    /// The units that give I and Q of Σ (x + iy) conj(w) exp(−iωt). All weights are written, or an older tail would stay in place.
    /// </summary>
    public IntegrationUnit[] Units()
    {
        (double[] real, double[] imaginary) = (new double[MemorySamples], new double[MemorySamples]);
        for (int sample = 0; sample < Pulse.WindowSamples; sample++)
        {
            // The clamp takes off only what rounding adds to a weight of magnitude 1.
            Complex weight = _settings.Uhfqa.WeightPeak * Complex.Conjugate(Pulse.Weights?[sample] ?? 1) * MixDown(sample);
            real[_leadingZeros + sample] = Math.Clamp(weight.Real, -1, 1);
            imaginary[_leadingZeros + sample] = Math.Clamp(weight.Imaginary, -1, 1);
        }

        return Line.Inputs == ReadoutInputs.Single
            ? [new(real, new double[MemorySamples], 2), new(imaginary, new double[MemorySamples], 2)]
            : [new(real, imaginary, new Complex(1, 1)), new(imaginary, real, new Complex(1, -1))];
    }

    /// <summary>
    /// The window's part of what the monitor recorded at the two inputs, mixed down as the weights do it. With a single input
    /// the signal's mirror image remains, at twice the intermediate frequency.
    /// </summary>
    public Complex[] Trace(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        Complex Signal(int sample) => Line.Inputs switch
        {
            ReadoutInputs.Iq => new Complex(first[sample], second[sample]),
            ReadoutInputs.Qi => new Complex(second[sample], first[sample]),
            _ => 2 * first[sample],
        };
        return [.. Enumerable.Range(0, Pulse.WindowSamples).Select(sample => Signal(TraceStart + sample) * MixDown(sample))];
    }

    private static int RoundUp(int samples, int grid) => (int)Pulses.SampleClock.RoundUp(samples, grid);

    private double RadiansAt(int sample) => Math.Tau * Line.IntermediateHz * sample / ReadoutPulse.SampleRateHz;

    /// <summary>Its phase stays with the tone when the window moves, so that a change of delay does not turn the blobs.</summary>
    private Complex MixDown(int windowSample) => Complex.FromPolarCoordinates(1, -RadiansAt(_laterSamples + windowSample));
}
