using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>
/// LabOne's waveform vector: for each sample a 16-bit word of channel 1, one of channel 2 and, if declared, one of markers.
/// </summary>
internal static class WaveformWords
{
    private const int FirstChannelMarker = 1 << 0;
    private const int SecondChannelMarker = 1 << 2;

    /// <param name="first">What the core's first Mark output carries.</param>
    /// <param name="second">What its second carries.</param>
    public static ushort[] Encode(Segment segment, Outputs drive, Markers first, Markers second)
    {
        int stride = (first | second) == Markers.None ? 2 : 3;
        ushort[] words = new ushort[stride * segment.LengthSamples];
        if ((drive == Outputs.Qubit ? segment.Qubit : segment.Oscillator) is { } waveform)
        {
            for (int sample = 0; sample < segment.LengthSamples; sample++)
            {
                words[stride * sample] = Word(waveform.I[sample]);
                words[(stride * sample) + 1] = Word(waveform.Q[sample]);
            }
        }

        for (int sample = 0; stride == 3 && sample < segment.Markers.Length; sample++)
        {
            Markers high = segment.Markers[sample];
            words[(stride * sample) + 2] =
                (ushort)(((high & first) != 0 ? FirstChannelMarker : 0) | ((high & second) != 0 ? SecondChannelMarker : 0));
        }

        return words;
    }

    /// <summary>Two's complement, with full scale at 32767. A value beyond it throws instead of wrapping round.</summary>
    public static ushort Word(double sample) => unchecked((ushort)checked((short)Math.Round(sample * short.MaxValue)));
}
