using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Endpoints;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Training.Tuning;
using Qcds.Lab.TrainingJobs.Tuning;

namespace Qcds.Lab.Service.Training;

internal sealed class TuningEndpoint(
    TuningJob tunings,
    TuningArchive archive,
    PulseSettings pulses,
    IDriver driver,
    JobStore store,
    JobQueue queue,
    JobMessages jobMessages,
    FileSender files) : V1.TuningService.TuningServiceBase
{
    public override Task<V1.Tuning> SubmitTuning(V1.SubmitTuningRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        TuningRequest Read() => new(
            SharedMessages.ToCircuit(request.Circuit),
            SharedMessages.ToDataset(request.Dataset),
            request.HasMaxShots ? request.MaxShots : ShotBudget.DefaultShots,
            pulses);
        return Task.FromResult(ToMessage(queue.Submit(options, () => tunings.Draft(Read(), options, driver))));
    }

    public override Task<V1.Tuning> GetTuning(V1.GetTuningRequest request, ServerCallContext context) =>
        Task.FromResult(ToMessage(store.Get(request.JobId, TuningJob.KindName)));

    public override Task ExportTuningShots(
        V1.GetTuningRequest request, IServerStreamWriter<V1.FileChunk> responseStream, ServerCallContext context) =>
        files.SendAsync([archive.ShotsOf(store.Get(request.JobId, TuningJob.KindName))], responseStream, context);

    private V1.Tuning ToMessage(Job job)
    {
        V1.Tuning tuning = new() { Job = jobMessages.ToMessage(job) };
        if (archive.PlanOf(job) is not { } plan)
        {
            return tuning;
        }

        tuning.Measurements.Add(archive.MeasurementsOf(job).Select(measurement => new V1.TuningMeasurement
        {
            Stage = measurement.Stage.Word(),
            Round = measurement.Round,
            Knobs = { TuningArchive.TurnsOf(plan, measurement).ToDictionary() },
            Shots = (long)measurement.Batches.Length * plan.Budget.BatchShots,
            Accuracy = measurement.Accuracy,
            AccuracyError = measurement.Error,
        }));
        if (TuningSummary.Of(job) is { Outcome: { } outcome } summary)
        {
            tuning.Result = new V1.TuningResult
            {
                Circuit = new V1.Circuit { Name = $"tuning {job.Id}", Json = archive.CircuitJsonOf(job) },
                Improved = outcome.Improved,
                AccuracyBefore = outcome.AccuracyBefore,
                AccuracyBeforeError = outcome.AccuracyBeforeError,
                Accuracy = outcome.Accuracy,
                AccuracyError = outcome.AccuracyError,
                Knobs = { tuning.Measurements[^1].Knobs },
                Shots = job.Done,
                InstrumentSeconds = summary.InstrumentSeconds,
                CalibrationVersion = outcome.CalibrationVersion,
            };
        }

        return tuning;
    }
}
