using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Runs.Storage;

namespace Qcds.Lab.Runs.Calibrations;

/// <summary>Takes χ, s and the gap from saved data. It needs no instrument.</summary>
internal sealed class RefitJob(CalibrationStore store, CalibrationRecorder recorder, TimeProvider time) : IJobKind
{
    public const string KindName = "refit";

    public string Name => KindName;

    public Lane Lane => Lane.Compute;

    /// <summary>The same fit, with nothing stored.</summary>
    public CalibrationReport Preview(string source, string csv, CancellationToken cancellation)
    {
        Calibrator calibrator = new(store.Choice.State, time);
        calibrator.Refit(RamseyFile.Parse(csv, source), cancellation);
        return CalibrationReport.Of(calibrator, finished: true);
    }

    public JobDraft Draft(string source, string csv, JobOptions options)
    {
        Request request = new(source, RamseyFile.ToCsv(RamseyFile.Parse(csv, source)));
        return new JobDraft(KindName, options, StoredJson.Write(request), Total: 1, ExpectedSeconds: 1) { Warnings = store.Warnings };
    }

    public Task RunAsync(JobContext context, CancellationToken cancellation) => recorder.RunAsync(context, calibrator =>
    {
        Request request = StoredJson.Read<Request>(context.Input.RequestJson);
        calibrator.Refit(RamseyFile.Parse(request.Csv, request.Source), cancellation);
        return Task.CompletedTask;
    });

    private sealed record Request(string Source, string Csv);
}
