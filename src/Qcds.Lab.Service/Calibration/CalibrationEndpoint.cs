using Grpc.Core;
using Qcds.Lab.Runs;
using Qcds.Lab.Runs.Calibrations;
using Qcds.Lab.Runs.Jobs;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Calibration;

internal sealed class CalibrationEndpoint(
    CalibrationStore store,
    CalibrationJob calibration,
    RefitJob refit,
    StaleCircuits staleCircuits,
    JobQueue queue,
    JobStore jobs,
    JobMessages jobMessages,
    LabIdentity lab) : V1.CalibrationService.CalibrationServiceBase
{
    public override Task<V1.Job> Calibrate(V1.CalibrateRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        return Task.FromResult(
            jobMessages.ToMessage(queue.Submit(options, () => calibration.Draft(request.Routine, request.Force, options))));
    }

    public override Task<V1.CalibrationReport> GetCalibrationReport(V1.GetCalibrationReportRequest request, ServerCallContext context)
    {
        Job job = jobs.Get(request.JobId);
        return Task.FromResult(CalibrationReport.Of(job, jobs).ToMessage(jobMessages.ToMessage(job), request.IncludeData));
    }

    public override Task<V1.CalibrationReport> FitCrossKerr(V1.FitCrossKerrRequest request, ServerCallContext context) => Task.FromResult(
        refit.Preview(NameOf(request.Data), request.Data?.Csv ?? "", context.CancellationToken).ToMessage(job: null, includeData: true));

    public override Task<V1.Job> ApplyCrossKerr(V1.ApplyCrossKerrRequest request, ServerCallContext context)
    {
        JobOptions options = jobMessages.ToOptions(request.Options, request, context);
        return Task.FromResult(
            jobMessages.ToMessage(queue.Submit(options, () => refit.Draft(NameOf(request.Data), request.Data?.Csv ?? "", options))));
    }

    public override Task<V1.CurrentCalibration> GetCalibration(V1.GetCalibrationRequest request, ServerCallContext context) =>
        Answer(store.Choice);

    public override Task<V1.ListCalibrationVersionsResponse> ListCalibrationVersions(
        V1.ListCalibrationVersionsRequest request, ServerCallContext context)
    {
        (int size, long before) = PageRequest.Of(request.PageSize, request.PageToken);
        (CalibrationChoice choice, List<CalibrationVersion> versions) = (store.Choice, store.List(size, before));
        return Task.FromResult(new V1.ListCalibrationVersionsResponse
        {
            Versions = { versions.Select(version => version.ToMessage()) },
            NextPageToken = versions is [.., { Number: > 1 } oldest] ? $"{oldest.Number}" : "",
            VersionInForce = choice.Version.Number,
            Pinned = choice.Pinned,
        });
    }

    public override Task<V1.DiffCalibrationsResponse> DiffCalibrations(V1.DiffCalibrationsRequest request, ServerCallContext context)
    {
        CalibrationVersion after = request.HasToVersion ? store[request.ToVersion] : store.Choice.Version;
        CalibrationVersion before = store[request.HasFromVersion ? request.FromVersion : after.BasedOn];
        return Task.FromResult(new V1.DiffCalibrationsResponse
        {
            FromVersion = before.Number,
            ToVersion = after.Number,
            Changes = { CalibrationMessages.Changes(before.State, after.State) },
        });
    }

    public override Task<V1.CurrentCalibration> PinCalibration(V1.PinCalibrationRequest request, ServerCallContext context) =>
        Answer(store.Pin(request.HasVersion ? request.Version : null, CallerOf(context)));

    public override Task<V1.CurrentCalibration> UnpinCalibration(V1.UnpinCalibrationRequest request, ServerCallContext context) =>
        Answer(store.Unpin(CallerOf(context)));

    public override Task<V1.CurrentCalibration> RollBackCalibration(V1.RollBackCalibrationRequest request, ServerCallContext context) =>
        Answer(store.RollBack(request.HasVersion ? request.Version : null, CallerOf(context)));

    private static string CallerOf(ServerCallContext context) => AccessMiddleware.CallerOf(context.GetHttpContext()).Name;

    private static string NameOf(V1.RamseyData? data) => SharedMessages.NameOr(data?.Name, "data");

    private Task<V1.CurrentCalibration> Answer(CalibrationChoice choice) => Task.FromResult(new V1.CurrentCalibration
    {
        Device = lab.Device,
        InForce = choice.InForce.ToMessage(),
        Errors = { choice.State.Errors },
        Pinned = choice.Pinned,
        Warnings = { choice.Warnings },
        StaleCircuits = { staleCircuits.At(choice.State.Device).Select(circuit => circuit.ToMessage()) },
    });
}
