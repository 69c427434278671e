using Qcds.Lab.Baselines;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Runs.Comparison;

/// <summary>
/// Takes the protocols one by one, and stores each result as it comes. Circuits are trained first and handed to the instruments'
/// queue, so that they play while the other protocols are computed.
/// </summary>
internal sealed class ComparisonJob(ComparisonPlanner planner, CircuitRuns circuits, JobStore store, TimeProvider time) : IJobKind
{
    public const string KindName = "comparison";

    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(1);

    public string Name => KindName;

    public Lane Lane => Lane.Compute;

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
            Array.ForEach(Unplayed(), row => circuits.TakeUp(row, context.Job));
            Protocol[] pending = [.. plan.Protocols.Where(protocol => results.Find(protocol.Name) is null)];
            foreach (Protocol protocol in pending.OrderBy(protocol => protocol is SimulatedProtocol))
            {
                cancellation.ThrowIfCancellationRequested();
                context.Commit(job =>
                    job with { Done = Done(), Message = $"{(protocol is SimulatedProtocol ? "computing" : "training")} {protocol.Name}" });
                Study study = plan.Study with { Cancellation = cancellation, Progress = Reporter(context, Done(), plan.WorkOf(protocol)) };
                Store(protocol switch
                {
                    { Standing: Standing.Qcds } when plan.Run is { } run => CircuitRuns.ResultOf(run),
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

    private Action<double> Reporter(JobContext context, long doneBefore, long work)
    {
        long last = time.GetTimestamp();
        return share =>
        {
            if (time.GetElapsedTime(last) >= ProgressPeriod)
            {
                last = time.GetTimestamp();
                context.Commit(job => job with { Done = doneBefore + (long)(work * Math.Clamp(share, 0, 1)) });
            }
        };
    }
}
