using System.Numerics;
using System.Text.Json.Serialization;

namespace Qcds.Lab.Pulses.Programs;

/// <summary>
/// The measurement that the readout trigger starts: a rectangular tone, and a window in which what returns is integrated.
/// A shot's I + iQ is the mean over that window of conj(weight) × signal, with the signal mixed down to the tone's frequency.
/// Its times are taken to the nearest sample, 0.56 ns.
/// </summary>
/// <param name="Amplitude">A fraction of full scale.</param>
public readonly record struct ReadoutPulse(double FrequencyHz, double Amplitude, double LengthNs, double IntegrationNs)
{
    public const double SampleRateHz = 1.8e9;

    /// <summary>From the start of the tone to the start of the window, to make up for the cables. Null for the config's.</summary>
    public double? DelayNs { get; init; }

    /// <summary>One for each sample of the window, of magnitude 1 at most. Null where all are 1.</summary>
    [JsonIgnore]
    public IReadOnlyList<Complex>? Weights { get; init; }

    [JsonIgnore]
    public int ToneSamples => ToSamples(LengthNs);

    [JsonIgnore]
    public int WindowSamples => ToSamples(IntegrationNs);

    public static int ToSamples(double nanoseconds) => (int)Math.Round(nanoseconds * 1e-9 * SampleRateHz);

    public static double ToNanoseconds(int samples) => samples * 1e9 / SampleRateHz;
}
