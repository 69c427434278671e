using Qcds.Lab.VirtualRack.SeqC;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>A waveform in a core's memory. Writing it again makes a new object, so an unchanged one is known by its identity.</summary>
public sealed class Wave(WaveSlot slot, ushort[] words)
{
    private readonly int _stride = WordsPerSample(slot);

    public int LengthSamples => slot.LengthSamples;

    public static int WordsPerSample(WaveSlot slot) => slot.MarkerMask == 0 ? 2 : 3;

    /// <summary>With full scale 1.</summary>
    public double Sample(int channel, int index) => unchecked((short)words[(_stride * index) + channel]) / 32767.0;

    /// <summary>
    /// Bits 0 and 1 are the markers of the first channel, 2 and 3 those of the second. One that was not declared stays low.
    /// </summary>
    public int MarkerBits(int index) => slot.MarkerMask == 0 ? 0 : words[(_stride * index) + 2] & slot.MarkerMask;
}
