using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Physics.Gradients;

/// <summary>
/// Where a circuit's numbers lie in a flat vector, and so in its gradient: the layers of U, those of V if it has its own,
/// and then the final rotation's θ and φ.
/// </summary>
/// <param name="SecondDepth">The layers of V, or null for V = U.</param>
public sealed record GateLayout(int Depth, int? SecondDepth = null)
{
    // Offsets within a layer. The final rotation has the first two.
    public const int Theta = 0;
    public const int Phi = 1;
    public const int BetaMagnitude = 2;
    public const int BetaPhase = 3;
    public const int PerLayer = 4;

    /// <summary>The layers that have numbers of their own.</summary>
    public int LayerCount => Depth + (SecondDepth ?? 0);

    public int UndoneDepth => SecondDepth ?? Depth;

    public int FinalRotation => LayerCount * PerLayer;

    public int Length => FinalRotation + 2;

    public static GateLayout Of(Circuit circuit) =>
        new(circuit.RequireGates("the gates' gradient needs them").Depth, circuit.SecondHalf?.Count);

    public static double[] Flatten(Circuit circuit) =>
    [
        .. circuit.Layers.Concat(circuit.SecondHalf ?? [])
            .SelectMany(layer => (double[])[layer.Rotation.Theta, layer.Rotation.Phi, layer.BetaMagnitude, layer.BetaPhase]),
        circuit.FinalRotation.Theta,
        circuit.FinalRotation.Phi,
    ];

    public Circuit ToCircuit(string source, IReadOnlyList<double> gates)
    {
        Rotation RotationAt(int start) => new(gates[start + Theta], gates[start + Phi]);
        Layer LayerAt(int start) => new(RotationAt(start), gates[start + BetaMagnitude], gates[start + BetaPhase]);
        Layer[] layers = [.. Enumerable.Range(0, LayerCount).Select(layer => LayerAt(layer * PerLayer))];
        return new Circuit(source, layers[..Depth], RotationAt(FinalRotation), SecondDepth is null ? null : layers[Depth..]);
    }
}
