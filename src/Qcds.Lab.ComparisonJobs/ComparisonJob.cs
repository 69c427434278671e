using Qcds.Lab.Baselines;
using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Training;
using Qcds.Lab.TrainingJobs;

namespace Qcds.Lab.ComparisonJobs;

/// <summary>
/// Takes the protocols one by one, and stores each result as it comes. Circuits are trained first and handed to the instruments'
/// queue, so that they play while the other protocols are computed.
/// </summary>
public sealed class ComparisonJob(
    ComparisonPlanner planner, CircuitRuns circuits, JobStore store, ICalibrationSource calibrations, TimeProvider time) : IJobKind
{
    public const string KindName = "comparison";

    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(1);

    public string Name => KindName;

    public JobResource Resource => JobResource.Compute;

    public bool WouldPlay(Job job)
    {
        ComparisonResults results = ComparisonResults.Of(store, job);
        bool hasStoredRun = StoredJson.Read<ComparisonRequest>(store.InputOf(job).RequestJson).RunId is not null;
        return ComparisonSummary.Of(job).Protocols.Select(ProtocolCatalog.Named).Any(protocol =>
            protocol is DeviceProtocol
            && results.Find(protocol.Name)?.Score is null
            && !(hasStoredRun && protocol.Name == ProtocolCatalog.Qcds));
    }

    public async Task RunAsync(JobContext context, CancellationToken cancellation)
    {
        PlannedComparison plan = planner.Plan(StoredJson.Read<ComparisonRequest>(context.Input.RequestJson), context.Job.Seed);
        ComparisonResults results = ComparisonResults.Of(store, context.Job);
        long Done() => plan.Protocols.Where(protocol => results.Find(protocol.Name) is not null).Sum(plan.WorkOf);
        void Store(ProtocolResult row)
        {
            results = results.With(row);
            context.SaveOutput(ComparisonResults.OutputName, StoredJson.Write(results));
        }

        ProtocolResult[] Unplayed() => [.. results.Rows.Where(row => row.Score is null)];
        context.Commit(job => job.WithWarnings(plan.Study.Problem.Doubts()));
        try
        {
            Array.ForEach(Unplayed(), circuits.TakeUp);
            Protocol[] pending = [.. plan.Protocols.Where(protocol => results.Find(protocol.Name) is null)];
            foreach (Protocol protocol in pending.OrderBy(protocol => protocol is SimulatedProtocol))
            {
                cancellation.ThrowIfCancellationRequested();
                context.Commit(job =>
                    job with { Done = Done(), Message = $"{(protocol is SimulatedProtocol ? "computing" : "training")} {protocol.Name}" });
                Study study = StudyFor(protocol, plan, context, Done()) with { Cancellation = cancellation };
                Store(protocol switch
                {
                    { Name: ProtocolCatalog.Qcds } when plan.Run is { } run => CircuitRuns.ResultOf(run, cancellation),
                    DeviceProtocol device => circuits.Submit(device, study, plan.ShotsPerPoint, context.Job),
                    _ => Simulate((SimulatedProtocol)protocol, study),
                });
            }

            foreach (ProtocolResult row in Unplayed())
            {
                context.Commit(job => job with { Done = Done(), Message = $"waiting for run {row.RunId}, of {row.Protocol}" });
                Store(await circuits.CollectAsync(row, context, cancellation));
            }
        }
        finally
        {
            // Nobody is left to want these, and they must not keep the instruments.
            await Task.WhenAll(Unplayed().Select(circuits.CancelAsync));
        }

        context.Commit(job => job with { Done = job.Total, Message = "" });
    }

    private static ProtocolResult Simulate(SimulatedProtocol protocol, Study study)
    {
        Outcome outcome = protocol.Evaluate(study);
        return new ProtocolResult(protocol.Name, protocol.Standing, outcome.Resources, outcome.Settings, outcome.Score);
    }

    /// <summary>At the calibration now in force. A long training stores where it has got to, and goes on from there.</summary>
    private Study StudyFor(Protocol protocol, PlannedComparison plan, JobContext context, long doneBefore)
    {
        (CalibrationInForce calibration, string output) = (calibrations.Current, $"checkpoint of {protocol.Name}");
        long last = time.GetTimestamp();
        void Report(double share, TrainingCheckpoint checkpoint)
        {
            if (time.GetElapsedTime(last) >= ProgressPeriod)
            {
                last = time.GetTimestamp();
                string json = StoredJson.Write(StoredCheckpoint.Of(calibration, checkpoint));
                context.Commit(
                    job => job with { Done = doneBefore + (long)(plan.WorkOf(protocol) * Math.Clamp(share, 0, 1)) },
                    connection => JobStore.SaveOutput(connection, context.Job, output, json));
            }
        }

        return plan.Study with
        {
            Device = calibration.Values,
            Progress = Report,
            ResumeFrom = StoredCheckpoint.Read(store.OutputOf(context.Job, output))?.At(calibration.Values),
        };
    }
}
