using System.Text.Json.Serialization;

namespace Qcds.Lab.Runs.Experiments;

public enum StepAction
{
    Rotation,
    Displacement,
    Ecd,
    WaitNs,
    QubitEnvelope,
    OscillatorEnvelope,
    QubitPulse,
    OscillatorPulse,
}

public enum StepShape
{
    Constant,
    Gaussian,
    Drag,
    Flattop,
}

/// <summary>In a sweep, adds a multiple of an axis's value, in nanoseconds, hertz or radians, to one of a step's parameters.</summary>
public sealed record SweptTerm(string Parameter, string Axis, double Scale);

/// <summary>One step of a user's sequence.</summary>
/// <param name="Values">In the order of <see cref="Parameters"/>, or an envelope's real and imaginary parts in turn.</param>
/// <param name="StartNs">From the start of the sequence; null to follow all that came before.</param>
public sealed record SequenceStep(StepAction Action, double[] Values, double? StartNs = null)
{
    public const string Start = "start_ns";

    /// <summary>Of a parametric pulse.</summary>
    public StepShape? Shape { get; init; }

    public IReadOnlyList<SweptTerm>? Swept { get; init; }

    /// <summary>The names of the values, as in the protos. Their order is part of the store's format.</summary>
    [JsonIgnore]
    public string[] Parameters => (Action, Shape) switch
    {
        (StepAction.Rotation, _) => ["theta", "phi"],
        (StepAction.Displacement or StepAction.Ecd, _) => ["real", "imaginary"],
        (StepAction.WaitNs, _) => ["wait_ns"],
        (_, StepShape.Constant or StepShape.Gaussian) => ["amplitude", "length_ns", "phase", "detuning_hz"],
        (_, StepShape.Drag) => ["amplitude", "length_ns", "phase", "detuning_hz", "drag"],
        (_, StepShape.Flattop) => ["amplitude", "length_ns", "phase", "detuning_hz", "edge_ns"],
        _ => [],
    };
}
