namespace Qcds.Lab.Pulses.Compilation;

public enum GateKind
{
    /// <summary>A layer's R(θ, φ), or the final one.</summary>
    Rotation,

    /// <summary>A push, the gap and the opposite push.</summary>
    HalfEcd,

    /// <summary>The π pulse between the halves of an ECD.</summary>
    Echo,

    Sensing,
}

/// <summary>One place in the protocol.</summary>
/// <param name="Layer">Counts the layers of U, then those of V if it has its own, and then the final rotation.</param>
/// <param name="IsUndone">
/// True in V†. Only a qubit pulse then changes sign: χ cannot be reversed and an ECD is its own inverse, so the pushes stay as they are.
/// Nor are a pulse's samples reversed, which would turn its DRAG term around.
/// </param>
/// <param name="Sign">For half an ECD: 1 before the echo and −1 after it.</param>
public readonly record struct Gate(GateKind Kind, int Layer = 0, bool IsUndone = false, int Sign = 0)
{
    public int QubitSign => IsUndone ? -1 : 1;
}

/// <summary>The order of the protocol's gates. The compiler and every gradient engine take it from here.</summary>
public static class GateOrder
{
    public static IEnumerable<Gate> Ecd(int layer = 0, bool undone = false) =>
        [new(GateKind.HalfEcd, layer, undone, 1), new(GateKind.Echo, layer, undone), new(GateKind.HalfEcd, layer, undone, -1)];

    /// <summary>U.</summary>
    public static IEnumerable<Gate> BeforeSensing(int depth) =>
        Enumerable.Range(0, depth).SelectMany(layer => Ecd(layer).Prepend(new Gate(GateKind.Rotation, layer)));

    /// <summary>V† and the final rotation.</summary>
    /// <param name="secondDepth">The layers of V, or null for V = U.</param>
    public static IEnumerable<Gate> AfterSensing(int depth, int? secondDepth) =>
        Enumerable.Range(secondDepth is null ? 0 : depth, secondDepth ?? depth)
            .Reverse()
            .SelectMany(layer => Ecd(layer, undone: true).Append(new Gate(GateKind.Rotation, layer, IsUndone: true)))
            .Append(new Gate(GateKind.Rotation, depth + (secondDepth ?? 0)));
}
