using System.Numerics;
using Qcds.Lab.Baselines.Networks;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Training;

namespace Qcds.Lab.Baselines;

/// <summary>What a protocol's accuracy says about an advantage. The numbers are those of the API.</summary>
public enum Standing
{
    Qcds = 1,

    /// <summary>A conventional sensor on this device, or at the figures of a published experiment.</summary>
    Demonstrated = 2,

    /// <summary>A conventional sensor better than any that has been built.</summary>
    Idealised = 3,

    /// <summary>A limit on a whole family of sensors.</summary>
    Bound = 4,

    /// <summary>A computational sensor that exists only in simulation.</summary>
    Proposed = 5,
}

/// <summary>The paper's resource columns. Null where a protocol does not define one.</summary>
/// <param name="ProbePhotons">In the sensing oscillator, just before sensing.</param>
/// <param name="DurationUs">Of one shot with its readout, without the wait between shots.</param>
/// <param name="Parameters">Trained numbers, a network's included. The Bayes rule is a table and counts none.</param>
public sealed record Resources(double? ProbePhotons, double? DurationUs, int? EntanglingGates, int? Parameters);

/// <param name="Settings">What the search chose, by name.</param>
public sealed record Outcome(Score Score, Resources Resources, IReadOnlyDictionary<string, double> Settings);

/// <summary>A trained circuit, to be run on the device.</summary>
/// <param name="Offset">A fixed displacement that the sensing pulse carries on top of each α.</param>
public sealed record CircuitDesign(
    Circuit Circuit, int? Parameters, IReadOnlyDictionary<string, double> Settings, Complex Offset = default);

/// <summary>Everything that the protocols of one comparison share.</summary>
public sealed record Study(Problem Problem, DeviceParameters Device, ulong Seed)
{
    public const int DefaultDepth = 12;

    /// <summary>The layers of QCDS and of the SNAP sensors.</summary>
    public int Depth { get; init; } = DefaultDepth;

    /// <summary>Scales the length of every search that does not simply converge.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>λ in the loss pA − pB + λ n̄ that QCDS is trained on.</summary>
    public double PhotonPenalty { get; init; }

    /// <summary>Null to decide by the Bayes rule.</summary>
    public IPerceptronEngine? Networks { get; init; }

    /// <summary>Hears what share of a long training is done, and where it could go on from.</summary>
    public Action<double, TrainingCheckpoint>? Progress { get; init; }

    /// <summary>What this protocol's training last reported, if it was stopped.</summary>
    public TrainingCheckpoint? ResumeFrom { get; init; }

    public CancellationToken Cancellation { get; init; }

    public Dataset Training => Problem.Training;

    /// <summary>A stream of the protocol's own, so that its result does not depend on which others are compared.</summary>
    public SeededRandom RandomFor(Protocol protocol) =>
        new(SeededRandom.Derive(Seed, [.. protocol.Name.Select(character => (long)character)]));

    public int Scaled(int count) => Math.Max(1, (int)Math.Round(count * Effort));
}

/// <param name="Name">As users type it; it is stored, so it never changes.</param>
public abstract record Protocol(string Name, Standing Standing)
{
    /// <summary>Whether it is made of the device's pulses, and so limited by their reach.</summary>
    public virtual bool UsesCalibration => false;

    /// <summary>On two cores, for a progress bar.</summary>
    public virtual double TypicalSeconds(Study study) => study.Networks is null ? 0.5 : 10 * study.Effort;

    /// <summary>Why it cannot take this problem, or null if it can. It is quick.</summary>
    public virtual string? Obstacle(Study study) => null;
}

public abstract record SimulatedProtocol(string Name, Standing Standing) : Protocol(Name, Standing)
{
    public abstract Outcome Evaluate(Study study);
}

public abstract record DeviceProtocol(string Name, Standing Standing) : Protocol(Name, Standing)
{
    public override bool UsesCalibration => true;

    public override double TypicalSeconds(Study study) => 3;

    public abstract CircuitDesign Design(Study study);
}
