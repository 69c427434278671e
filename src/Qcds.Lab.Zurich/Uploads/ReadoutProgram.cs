using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich.Settings;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>A UHFQA integration unit. It logs Re[rotation × (Σ x·real + i Σ y·imaginary)] for its inputs x and y.</summary>
internal sealed record IntegrationUnit(double[] Real, double[] Imaginary, Complex Rotation);

/// <summary>A readout as the UHFQA plays and integrates it. Its times are taken to the nearest sample, 0.56 ns.</summary>
internal sealed class ReadoutProgram
{
    public const double SampleRateHz = 1.8e9;
    public const int MostResults = 1 << 20;
    public const int ShotsRegister = 0;

    private const int WeightSamples = 4096;
    private const int SamplesPerCycle = 8;
    private const int WaveGranularity = 16;
    private const int IntegrationGranularity = 4;

    private readonly ZurichSettings _settings;
    private readonly int _pulseSamples;
    private readonly int _weightedSamples;

    public ReadoutProgram(ReadoutPulse pulse, ZurichSettings settings)
    {
        (Pulse, _settings) = (pulse, settings);
        (_pulseSamples, _weightedSamples) = (ToSamples(pulse.LengthNs), ToSamples(pulse.IntegrationNs));
        if (_weightedSamples > WeightSamples)
        {
            throw new BadInputException(
                "pulses.readout_integration_ns",
                $"{pulse.IntegrationNs} ns is above the UHFQA's limit of {WeightSamples} samples, " +
                $"{Math.Floor(WeightSamples / SampleRateHz * 1e9)} ns.");
        }

        double headroom = 1 - (Math.Max(Math.Abs(Line.IOffsetVolts), Math.Abs(Line.QOffsetVolts)) / Line.OutputRangeVolts);
        if (pulse.Amplitude > headroom)
        {
            throw new BadInputException(
                "pulses.readout_amplitude",
                $"{pulse.Amplitude} would clip beside the offsets of [zurich.readout]. The limit is {Math.Floor(headroom * 1e4) / 1e4}.");
        }
    }

    public ReadoutPulse Pulse { get; }

    public double CarrierHz => Pulse.FrequencyHz - Line.IntermediateHz;

    /// <summary>The weights are zero in what this adds to reach the instrument's grid.</summary>
    public int IntegrationSamples => RoundUp(_weightedSamples, IntegrationGranularity);

    /// <summary>From one trigger until the UHFQA can take the next.</summary>
    public double BusySeconds =>
        Math.Max(WaveSamples, (Line.WaitCycles * SamplesPerCycle) + Line.DelaySamples + IntegrationSamples) / SampleRateHz;

    public double VoltsPerResult => _settings.Uhfqa.ResultScale / (_settings.Uhfqa.WeightPeak * _weightedSamples);

    private ReadoutSettings Line => _settings.Readout;

    private int WaveSamples => RoundUp(_pulseSamples, WaveGranularity);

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
            if (Line.WaitCycles > 0)
            {
                code.Line($"wait({Line.WaitCycles});");
            }

            code.Line("startQA(QA_INT_ALL, false);");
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
        for (int sample = 0; sample < _pulseSamples; sample++)
        {
            Complex value = Complex.FromPolarCoordinates(Pulse.Amplitude, RadiansAt(sample));
            (words[2 * sample], words[(2 * sample) + 1]) = (WaveformWords.Word(value.Real), WaveformWords.Word(value.Imaginary));
        }

        return words;
    }

    /// <summary>
    /// The units that give I and Q of Σ (x + iy) exp(−iωt). All weights are written, or an older tail would stay in place.
    /// </summary>
    public IntegrationUnit[] Units()
    {
        double[] Weights(Func<double, double> wave) =>
            [.. Enumerable.Range(0, WeightSamples)
                .Select(sample => sample < _weightedSamples ? _settings.Uhfqa.WeightPeak * wave(-RadiansAt(sample)) : 0)];
        (double[] cosine, double[] sine) = (Weights(Math.Cos), Weights(Math.Sin));
        return Line.Inputs == ReadoutInputs.Single
            ? [new(cosine, new double[WeightSamples], 2), new(sine, new double[WeightSamples], 2)]
            : [new(cosine, sine, new Complex(1, 1)), new(sine, cosine, new Complex(1, -1))];
    }

    private static int ToSamples(double nanoseconds) => (int)Math.Round(nanoseconds * 1e-9 * SampleRateHz);

    private static int RoundUp(int samples, int grid) => (int)Pulses.SampleClock.RoundUp(samples, grid);

    private double RadiansAt(int sample) => Math.Tau * Line.IntermediateHz * sample / SampleRateHz;
}
