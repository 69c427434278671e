using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Runs.Experiments;

/// <param name="ProtocolNanoseconds">From the first pulse to the readout trigger; the longest, where the points differ.</param>
public sealed record CompiledExperiment(
    PulseProgram Program, IReadOnlyList<Stage> Stages, double ProtocolNanoseconds, IReadOnlyList<string> Warnings);

/// <summary>What a run plays, before any calibration is applied.</summary>
public abstract record Experiment(int PointCount)
{
    /// <summary>Stored with each run, so it never changes.</summary>
    public abstract string Kind { get; }

    public abstract CompiledExperiment Compile(DeviceParameters calibration, PulseSettings settings);
}

/// <summary>A circuit that senses each of some points.</summary>
public abstract record SensingExperiment(Circuit Circuit, PointSet Points) : Experiment(Points.Count)
{
    public static CompiledExperiment Compile(Circuit circuit, PointSet points, DeviceParameters calibration, PulseSettings settings) =>
        WithWarnings(ActiveReset.Compile(circuit, points, calibration, settings), circuit, calibration);

    public override CompiledExperiment Compile(DeviceParameters calibration, PulseSettings settings) =>
        Compile(Circuit, Points, calibration, settings);

    private protected static CompiledExperiment WithWarnings(CompiledCircuit compiled, Circuit circuit, DeviceParameters calibration)
    {
        IReadOnlyList<string> warnings = [.. circuit.WarningsAt(calibration), .. compiled.Program.Notices];
        return new CompiledExperiment(compiled.Program, compiled.Stages, compiled.ProtocolNanoseconds, warnings);
    }
}

/// <param name="TargetError">The run stops early once the accuracy's error is down to this.</param>
public sealed record Classification(
    Circuit Circuit, Dataset Dataset, double? TargetError = null) : SensingExperiment(Circuit, Dataset.Points)
{
    public const string Name = "classification";

    public override string Kind => Name;
}

/// <summary>Points that have no classes, for each one's fraction of ones.</summary>
public sealed record UnlabelledPoints(Circuit Circuit, PointSet Points) : SensingExperiment(Circuit, Points)
{
    public const string Name = "points";

    public override string Kind => Name;
}

/// <summary>A polar grid, ring by ring from the inside.</summary>
public sealed record ResponseMap(Circuit Circuit, PolarGrid Grid) : SensingExperiment(Circuit, Grid.ToPoints())
{
    public const string Name = "response_map";

    public override string Kind => Name;
}

/// <summary>The defaults are the paper's map.</summary>
public sealed record PolarGrid(double Radius = 8.7, int Radii = 30, int Angles = 100)
{
    public PointSet ToPoints()
    {
        Require.InRange(Radius, 1e-6, 1000, "response_map.radius");
        Require.InRange(Radii, 1, Limits.MaxPoints, "response_map.radii");
        Require.InRange(Angles, 1, Limits.MaxPoints / Radii, "response_map.angles");
        return new PointSet(
            "response map",
            [
                .. from ring in Enumerable.Range(1, Radii)
                   from spoke in Enumerable.Range(0, Angles)
                   select Complex.FromPolarCoordinates(Radius * ring / Radii, Math.Tau * spoke / Angles),
            ]);
    }
}
