using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Listenings;

/// <summary>A circuit that senses a signal from outside. It is a run of one point, whose own sensing pulse is silent.</summary>
/// <param name="LabelledRunId">The run whose confusion to undo; null for the latest one of this protocol.</param>
public sealed record Listening(Circuit Circuit, string? LabelledRunId = null) : SensingExperiment(Circuit, new PointSet("silence", [0]))
{
    public const string Name = "listening";

    /// <summary>Where one that goes on until it is cancelled ends all the same, with 8 GB of shots.</summary>
    internal const int MostShots = (int)Limits.MaxShotsPerRun;

    public override string Kind => Name;

    public override CompiledExperiment Compile(DeviceParameters calibration, PulseSettings settings) =>
        WithWarnings(CircuitCompiler.CompileListening(Circuit, calibration, settings), Circuit, calibration);
}

/// <summary>When a batch of a listening was played, and what it heard.</summary>
/// <param name="FirstShotAt">The start of its first shot, in Unix seconds.</param>
/// <param name="PeriodSeconds">From each shot to the next, by the instrument's clock.</param>
public sealed record HeardBatch(double FirstShotAt, double PeriodSeconds, int Shots, int Ones)
{
    /// <param name="shot">Counted within the batch.</param>
    public double TimeOf(int shot) => FirstShotAt + (shot * PeriodSeconds);
}
