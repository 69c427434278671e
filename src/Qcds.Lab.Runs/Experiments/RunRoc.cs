using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Runs.Experiments;

/// <summary>The ROC curve of a run's stored shots.</summary>
public static class RunRoc
{
    /// <param name="tally">Of these batches.</param>
    public static RocCurve Of(Dataset dataset, PointTally tally, IEnumerable<StoredBatch> batches, Discriminator discriminator)
    {
        RocCurve curve = new(dataset, tally.Shots, discriminator);
        foreach (StoredBatch batch in batches)
        {
            foreach ((int position, int point) in batch.Shots.Request.Points.Index())
            {
                curve.Add(point, batch.Shots.ShotsAt(position));
            }
        }

        return curve;
    }

    /// <summary>The lowest threshold along a direction at which at most this share of the run's class A reads as 1.</summary>
    public static double ThresholdFor(double falseAlarm, StoredRun run, IEnumerable<StoredBatch> batches, double angleRadians)
    {
        Require.InRange(falseAlarm, 0, FalseAlarmTarget.MostRate, "false_alarm");
        Dataset dataset = run.Dataset
            ?? throw new BadInputException("false_alarm", $"run {run.Job.Id} has no labels, and so no false alarms. Give a threshold.");
        Discriminator own = new(angleRadians, run.Calibrations[^1].Values.Model.ReadoutThresholdVolts);
        return Of(dataset, run.Tally, batches, own).At(falseAlarm)?.ThresholdVolts
            ?? throw new BadInputException("false_alarm", $"run {run.Job.Id} does not have shots of both classes yet.");
    }
}
