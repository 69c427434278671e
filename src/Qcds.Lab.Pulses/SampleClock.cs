namespace Qcds.Lab.Pulses;

/// <summary>Time in a pulse program is a whole number of samples at 2.4 GSa/s.</summary>
public static class SampleClock
{
    public const double RateHz = 2.4e9;
    public const double PeriodSeconds = 1 / RateHz;

    /// <summary>An HDAWG waveform or stretch of zeros is a multiple of this long.</summary>
    public const int Granularity = 16;

    /// <summary>...and at least this long.</summary>
    public const int ShortestStep = 32;

    /// <summary>The HDAWG and UHFQA sequencers line up this often. A trigger off that grid makes the readout's start wander.</summary>
    public const int TriggerGrid = 32;

    public static double ToNanoseconds(long samples) => samples * 5 / 12.0;

    /// <summary>The nearest whole sample. The caller reports the difference if the time came from a user.</summary>
    public static long NearestSamples(double nanoseconds) => (long)Math.Round(nanoseconds * 12 / 5);

    public static long RoundUp(long samples, int grid) => (samples + grid - 1) / grid * grid;

    public static long RoundDown(long samples, int grid) => samples / grid * grid;
}
