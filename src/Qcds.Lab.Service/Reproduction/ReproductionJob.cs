using Qcds.Lab.Jobs;
using Qcds.Lab.Jobs.Storage;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Reproduction;

/// <summary>Reproduces the paper's results, part by part. Its progress is in steps.</summary>
/// <param name="steps">Asked for late, because it needs the queue, which is made from its kinds of job.</param>
public sealed class ReproductionJob(Func<StepJobs> steps, JobStore store, ICalibrationSource calibrations, LabIdentity lab) : IJobKind
{
    public const string KindName = "reproduction";

    public string Name => KindName;

    public JobResource Resource => JobResource.Coordination;

    public bool WouldPlay(Job job) => PartsOf(job).Any(part => part.Plays);

    public JobDraft Draft(V1.SubmitReproductionRequest request, JobOptions options)
    {
        Part[] parts = Part.Named(request.Parts, "parts");
        ReproductionSummary summary = new(request.Quick, [.. parts.Select(part => part.Name)], lab.Device);
        Dictionary<string, string> earlier = request.EarlierSteps.Where(step => parts.Any(part => part.Has(step.Key))).ToDictionary();
        V1.CalibrationInForce[] doneAt = [.. earlier.Select(step => StepFile.Check(step.Key, step.Value))];
        V1.CalibrationInForce now = calibrations.Current.ToMessage();
        int count = parts.Sum(part => part.StepCount(summary.ToScope()));
        double seconds = count * summary.ToScope().TypicalSecondsPerStep;
        return new JobDraft(KindName, options, StoredJson.Write(new ReproductionRequest(earlier)), count, seconds)
        {
            SummaryJson = StoredJson.Write(summary),
            Warnings = doneAt.All(then => then.Values.Equals(now.Values))
                ? []
                : ["Some stored steps were done at another calibration than the one in force. Each step's file has its own."],
        };
    }

    public async Task RunAsync(JobContext context, CancellationToken cancellation)
    {
        Workbook book = new(context, store, steps(), calibrations.Current.Values, cancellation);
        foreach (Part part in PartsOf(context.Job))
        {
            await part.RunAsync(book);
        }
    }

    private static Part[] PartsOf(Job job) => Part.Named(ReproductionSummary.Of(job).Parts, "parts");
}
