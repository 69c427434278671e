using System.Numerics;

namespace Qcds.Lab.VirtualRack.LabOne;

/// <summary>The UHFQA's input monitor, which averages the raw voltages at both inputs over a set number of triggers.</summary>
public sealed class EmulatedMonitor
{
    private const string Root = "qas/0/monitor";
    private const long FromSequencer = 7;

    private readonly NodeTree _nodes;

    /// <summary>Without a reset it would go on averaging into what the last user left.</summary>
    private bool _isReset;

    public EmulatedMonitor(NodeTree nodes)
    {
        _nodes = nodes;
        nodes.AddSwitch($"{Root}/enable", on: true);
        nodes.AddSwitch($"{Root}/reset");
        nodes.AddInteger($"{Root}/length", 128, 1, 4096);
        nodes.AddChoice($"{Root}/averages", 2, [.. Enumerable.Range(0, 16).Select(power => 1L << power)]);
        nodes.AddChoice($"{Root}/trigger/channel", 0, 1, 2, 3, FromSequencer);
        nodes.AddReadOnly($"{Root}/inputs/{{2}}/wave", Array.Empty<double>());
    }

    public int Samples => (int)_nodes.Integer($"{Root}/length");

    public void Reset() => (_isReset, _nodes[$"{Root}/reset"]) = (true, 0L);

    /// <summary>Whether it has a trace after this many starts by the sequencer. The rack averages only whole playbacks.</summary>
    public bool IsFilledBy(int starts) =>
        _isReset && _nodes.IsOn($"{Root}/enable") && _nodes.Integer($"{Root}/trigger/channel") == FromSequencer
        && _nodes.Integer($"{Root}/averages") == starts;

    /// <param name="inputs">Input 1 + i × input 2.</param>
    /// <returns>Each node that now has a new value.</returns>
    public (string Node, double[] Values)[] Finish(Complex[] inputs)
    {
        _isReset = false;
        return
        [
            ($"{Root}/inputs/0/wave", Array.ConvertAll(inputs, volts => volts.Real)),
            ($"{Root}/inputs/1/wave", Array.ConvertAll(inputs, volts => volts.Imaginary)),
        ];
    }
}
