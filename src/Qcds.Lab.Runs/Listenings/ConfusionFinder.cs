using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Runs.Experiments;

namespace Qcds.Lab.Runs.Listenings;

/// <summary>Finds how often a protocol reads 1 for each class: from a labelled run on this device, or else from its training.</summary>
public sealed class ConfusionFinder(Database database, JobStore jobs, BatchStore batches, ICalibrationSource calibrations, LabIdentity lab)
{
    /// <summary>
    /// In each predicted rate, for what the model and the calibration miss, and for a training's fit to its own points.
    /// It is an allowance and no measurement.
    /// </summary>
    private const double ModelError = 0.02;

    /// <returns>Null if there is neither.</returns>
    internal UsedConfusion? For(Listening listening)
    {
        CalibrationInForce calibration = calibrations.Current.Reading(listening.Circuit);

        // Of the training record only the false-alarm rate changes a shot, through the threshold. The file's name does not count.
        (string? chosen, string json) = (listening.LabelledRunId, CircuitFile.ToJson(listening.Circuit));
        List<(string Id, string Dataset)> found = database.Query(
            $"""
            SELECT id, request_json ->> 'dataset_name' AS dataset_name FROM jobs JOIN job_inputs ON job = sequence
            WHERE kind = {RunJob.KindName} AND ({chosen} IS NULL OR id = {chosen}) AND simulated = {lab.IsSimulated}
              AND state NOT IN ({JobState.Queued}, {JobState.Running}) AND summary_json ->> 'estimate' IS NOT NULL
              AND config_json ->> '$."lab.device"' = {lab.Device}
              AND json_remove(request_json ->> 'circuit_json', '$.training') = json_remove({json}, '$.training')
              AND request_json ->> 'circuit_json' ->> '$.training.false_alarm' IS {json} ->> '$.training.false_alarm'
            ORDER BY sequence DESC LIMIT 1
            """,
            row => (row.Text("id"), row.Text("dataset_name")));
        return found switch
        {
            [var run] => Measured(jobs.Get(run.Id), run.Dataset, calibration),
            _ when chosen is null => Predicted(listening.Circuit, calibration),
            _ => throw new BadInputException(
                "labelled_run",
                $"{Require.Quote(chosen)} is not a run of {listening.Circuit.Source} on labelled points that has ended on this device. " +
                "qcds runs list shows the runs."),
        };
    }

    private static UsedConfusion? Predicted(Circuit circuit, CalibrationInForce calibration)
    {
        // A tuned protocol is right for the device, and therefore wrong for the model.
        if (circuit.IsTuned || circuit.Training?.Classes is not { } classes)
        {
            return null;
        }

        DeviceModel readout = calibration.Values.Model;
        double Error(double ofPoints) => double.Hypot(ofPoints * (readout.ProbabilityOfOne(1) - readout.ProbabilityOfOne(0)), ModelError);
        Confusion rates = new(
            readout.ProbabilityOfOne(classes.ExcitedA),
            Error(classes.ExcitedAError),
            readout.ProbabilityOfOne(classes.ExcitedB),
            Error(classes.ExcitedBError));
        return new UsedConfusion(rates, RunId: null, DatasetName: null, calibration.Version);
    }

    private UsedConfusion Measured(Job run, string datasetName, CalibrationInForce calibration)
    {
        RunSummary summary = RunSummary.Of(run);
        CalibrationInForce then = batches.Records(run, summary.Batches - 1, summary.Batches).Single().Calibration;
        return new UsedConfusion(Confusion.Of(summary.Estimate!), run.Id, datasetName, then.Version)
        {
            IsOutdated = then.Values != calibration.Values,
        };
    }
}
