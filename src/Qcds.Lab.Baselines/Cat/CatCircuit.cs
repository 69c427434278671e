using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Baselines.Cat;

public static class CatCircuit
{
    /// <summary>So that a size of exactly N steps is not rounded up to N + 1 layers.</summary>
    private const double Slack = 1e-9;

    public static int LayersFor(double size, double step) => Math.Max(1, (int)Math.Ceiling((size / step) - Slack));

    /// <summary>
    /// A cat whose two halves lie <paramref name="size"/> apart, from ECDs of a fixed size and a smaller last one. Each ECD flips the
    /// qubit, so β changes sign from layer to layer. With no final rotation, Pe = sin²(size × α across the axis).
    /// </summary>
    public static Circuit Of(string name, double size, double angle, double step, Rotation finalRotation = default) => new(
        name,
        [
            .. Enumerable.Range(0, LayersFor(size, step)).Select(layer => new Layer(
                new Rotation(layer == 0 ? Math.PI / 2 : 0, 0), Math.Min(step, size - (layer * step)), angle + (Math.PI * (layer % 2)))),
        ],
        finalRotation);
}
