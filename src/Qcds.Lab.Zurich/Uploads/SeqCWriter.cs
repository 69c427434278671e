using System.Text;

namespace Qcds.Lab.Zurich.Uploads;

/// <summary>Lays out SeqC source. Only numbers and our own names go into it, never a user's text.</summary>
internal sealed class SeqCWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;

    public void Line(string line = "") => _text.Append(' ', line.Length > 0 ? 2 * _depth : 0).Append(line).Append('\n');

    public void Repeat(string count, Action body)
    {
        Line($"repeat ({count}) {{");
        _depth++;
        body();
        _depth--;
        Line("}");
    }

    /// <summary>Reserves a two-channel waveform, whose samples are written after the program is loaded.</summary>
    /// <param name="withMarkers">Whether each channel has its first marker.</param>
    public void DeclareWave(int index, int lengthSamples, bool withMarkers)
    {
        string placeholder = withMarkers ? $"placeholder({lengthSamples}, true, false)" : $"placeholder({lengthSamples})";
        Line($"wave w{index}_i = {placeholder};");
        Line($"wave w{index}_q = {placeholder};");
        Line($"assignWaveIndex({Channels(index)}, {index});");
    }

    public void PlayWave(int index) => Line($"playWave({Channels(index)});");

    public override string ToString() => _text.ToString();

    private static string Channels(int index) => $"1, w{index}_i, 2, w{index}_q";
}
