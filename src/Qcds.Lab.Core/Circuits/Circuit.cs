using System.Numerics;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Circuits;

/// <summary>R(θ, φ) = exp[−i (θ/2)(σx cos φ + σy sin φ)], in radians.</summary>
public readonly record struct Rotation(double Theta, double Phi)
{
    /// <summary>The same rotation about the opposite axis, which is how a pulse is undone.</summary>
    public Rotation Inverse => this with { Phi = Phi + Math.PI };
}

/// <summary>The rotation, then ECD(β) = D(β/2) |g⟩⟨e| + D(−β/2) |e⟩⟨g|.</summary>
public readonly record struct Layer(Rotation Rotation, double BetaMagnitude, double BetaPhase)
{
    public Complex Beta => Complex.FromPolarCoordinates(BetaMagnitude, BetaPhase);
}

/// <summary>The protocol |0, g⟩ → U → D(α) → V† → final rotation → measure, where V is U unless it has layers of its own.</summary>
public sealed record Circuit
{
    private const string TunedMark = "tuned";

    /// <param name="source">The file's name, for messages.</param>
    /// <param name="secondHalf">The layers of V, or null for V = U.</param>
    public Circuit(string source, IReadOnlyList<Layer> layers, Rotation finalRotation, IReadOnlyList<Layer>? secondHalf = null)
    {
        Source = source;
        Layers = Checked(layers, $"{source} layers");
        SecondHalf = secondHalf is null ? null : Checked(secondHalf, $"{source} second_half");
        FinalRotation = Checked(finalRotation, $"{source} final_rotation");
    }

    public string Source { get; }

    /// <summary>U, in the order played.</summary>
    public IReadOnlyList<Layer> Layers { get; }

    /// <summary>V, listed like U; it is played inverted, last layer first.</summary>
    public IReadOnlyList<Layer>? SecondHalf { get; }

    public Rotation FinalRotation { get; }

    /// <summary>Set for a shaped protocol, which plays these in the place of any gates.</summary>
    public ShapedDrives? Drives { get; init; }

    /// <summary>Null for a circuit that was not written by training.</summary>
    public TrainingRecord? Training { get; init; }

    public int Depth => Layers.Count;

    /// <summary>The layers that are undone after sensing.</summary>
    public IReadOnlyList<Layer> UndoneLayers => SecondHalf ?? Layers;

    /// <summary>Its size, in words.</summary>
    public string Size => Drives is { } drives ? $"shaped, {drives.Before.DurationNs} + {drives.After.DurationNs} ns" : $"depth {Depth}";

    /// <summary>
    /// Whether it was bent to suit the real device, so that no model of the calibration predicts it. The mark is in the record's recipe,
    /// which every release reads.
    /// </summary>
    public bool IsTuned => Training?.Recipe.EndsWith(TunedMark, StringComparison.Ordinal) == true;

    /// <summary>The recipe in its record once it has been tuned.</summary>
    public string TunedRecipe => Training is null ? TunedMark : IsTuned ? Training.Recipe : $"{Training.Recipe}, {TunedMark}";

    public static Circuit Shaped(string source, ShapedDrives drives) => new(source, [], default) { Drives = drives };

    /// <summary>For whatever reads the layers, which would take a shaped protocol for an empty circuit.</summary>
    /// <param name="need">A clause that says why only gates will do.</param>
    public Circuit RequireGates(string need) =>
        Drives is null ? this : throw new BadInputException(Source, $"this is a shaped protocol, which has no gates, but {need}.");

    /// <summary>The calibration by which its shots are read. A false-alarm rate moves its threshold and its fidelities.</summary>
    public DeviceParameters ReadoutAt(DeviceParameters calibration) => Training?.FalseAlarm?.Applied(calibration) ?? calibration;

    /// <summary>All that someone should know who plays it at this calibration.</summary>
    public IEnumerable<string> WarningsAt(DeviceParameters calibration) =>
        new[] { StaleWarning(calibration), Training?.FalseAlarm?.Doubt(Source, calibration) }.OfType<string>();

    /// <summary>What to tell someone who plays this circuit at a calibration it was not trained for; null if all is well.</summary>
    public string? StaleWarning(DeviceParameters calibration) =>
        Training is not null && Staleness.DeparturesOf(this, calibration, calibration) is [_, ..] departures
            ? $"{Source} was {(IsTuned ? "tuned" : "trained")} for another calibration: {string.Join("; ", departures)}. " +
              $"It may miss its predicted accuracy; {(IsTuned ? "tune it again with qcds tune" : "train it again with qcds train")}."
            : null;

    private static Layer[] Checked(IReadOnlyList<Layer> layers, string field)
    {
        if (layers.Count > Limits.MaxDepth)
        {
            throw new BadInputException(field, $"{layers.Count} layers are more than the limit of {Limits.MaxDepth}.");
        }

        for (int i = 0; i < layers.Count; i++)
        {
            Checked(layers[i].Rotation, $"{field}[{i}]");
            Require.Finite(layers[i].BetaPhase, $"{field}[{i}].beta_phase");
            string magnitudeField = $"{field}[{i}].beta_magnitude";
            if (Require.Finite(layers[i].BetaMagnitude, magnitudeField) < 0)
            {
                throw new BadInputException(magnitudeField, $"{layers[i].BetaMagnitude} is below 0. Put the sign in beta_phase.");
            }
        }

        return [.. layers];
    }

    private static Rotation Checked(Rotation rotation, string field) =>
        new(Require.Finite(rotation.Theta, $"{field}.theta"), Require.Finite(rotation.Phi, $"{field}.phi"));
}
