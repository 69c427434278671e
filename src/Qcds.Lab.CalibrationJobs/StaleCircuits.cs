using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.CalibrationJobs;

/// <param name="RunId">Its latest run.</param>
public sealed record StaleCircuit(string Name, string RunId, string Reason)
{
    public string Warning() => $"The circuit {Name} needs retraining: {Reason}";
}

/// <summary>Finds the circuits in recent use that a calibration has left behind.</summary>
public sealed class StaleCircuits(Database database, CalibrationSnapshots snapshots, LabIdentity lab)
{
    private const int RecentRuns = 100;

    public List<StaleCircuit> At(DeviceParameters calibration)
    {
        // SQLite picks out the circuit, so that no dataset is loaded.
        List<Run> runs = database.Query(
            $"""
            SELECT id, calibration, request_json ->> 'circuit_name' AS circuit_name, request_json ->> 'circuit_json' AS circuit_json
            FROM (SELECT sequence, id FROM jobs WHERE kind = {RunJob.KindName} ORDER BY sequence DESC LIMIT {RecentRuns})
            JOIN job_inputs ON job = sequence
            WHERE config_json ->> '$."lab.device"' = {lab.Device} AND circuit_json IS NOT NULL
            ORDER BY sequence DESC
            """,
            row => new Run(row.Text("id"), row.Text("circuit_name"), row.Text("circuit_json"), row.Integer("calibration")));
        return
        [
            .. from latest in runs.DistinctBy(run => run.Name)
               let first = runs.FindLast(run => run.Json == latest.Json)!
               let reason = Reason(CircuitFile.Parse(latest.Json, latest.Name), snapshots[first.Calibration].Values, calibration)
               where reason is not null
               select new StaleCircuit(latest.Name, latest.Id, reason),
        ];
    }

    /// <param name="firstRunAt">Stands for the training's calibration in a circuit that does not record it.</param>
    private static string? Reason(Circuit circuit, DeviceParameters firstRunAt, DeviceParameters calibration)
    {
        if (Staleness.DeparturesOf(circuit, firstRunAt, calibration) is [_, ..] departures)
        {
            return $"since it was {(circuit.Training is null ? "first run" : "trained")}, {string.Join(", ", departures)}.";
        }

        try
        {
            CircuitCompiler.Check(circuit, calibration);
            return null;
        }
        catch (BadInputException unreachable)
        {
            return unreachable.Problem;
        }
    }

    private sealed record Run(string Id, string Name, string Json, long Calibration);
}
