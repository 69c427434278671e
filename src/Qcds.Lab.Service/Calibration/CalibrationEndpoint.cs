using Grpc.Core;
using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.CalibrationJobs;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Calibration;

internal sealed class CalibrationEndpoint(
    CalibrationStore store,
    CalibrationJob calibration,
    RefitJob refit,
    RoutineDataStore data,
    ScanSettings scans,
    StaleCircuits staleCircuits,
    JobQueue queue,
    JobStore jobs,
    JobMessages jobMessages,
    PulseSettings pulses,
    IDriver driver,
    LabIdentity lab) : V1.CalibrationService.CalibrationServiceBase
{
    public override Task<V1.Job> Calibrate(V1.CalibrateRequest request, ServerCallContext context)
    {
        JobOptions options = CheckPriority.For(request.Routine, jobMessages.ToOptions(request.Options, request, context), jobs);
        return Task.FromResult(
            jobMessages.ToMessage(
                queue.Submit(options, () => calibration.Draft(request.Routine, request.Force, options, request.Parameters))));
    }

    public override Task<V1.CalibrationReport> GetCalibrationReport(V1.GetCalibrationReportRequest request, ServerCallContext context)
    {
        Job job = jobs.Get(request.JobId);
        return Task.FromResult(CalibrationReport.Of(job, jobs).ToMessage(jobMessages.ToMessage(job), request.IncludeData));
    }

    public override Task<V1.CalibrationReport> FitCrossKerr(V1.FitCrossKerrRequest request, ServerCallContext context) => Task.FromResult(
        refit.Preview(RefitOf(request.Data), context.CancellationToken).ToMessage(job: null, includeData: true));

    public override Task<V1.Job> ApplyCrossKerr(V1.ApplyCrossKerrRequest request, ServerCallContext context) =>
        Submit(RefitOf(request.Data), jobMessages.ToOptions(request.Options, request, context));

    public override Task<V1.CalibrationReport> Refit(V1.RefitRequest request, ServerCallContext context) => Task.FromResult(
        refit.Preview(new() { JobId = request.JobId, Routine = request.Routine }, context.CancellationToken)
            .ToMessage(job: null, includeData: true));

    public override Task<V1.Job> ApplyRefit(V1.ApplyRefitRequest request, ServerCallContext context) =>
        Submit(new() { JobId = request.JobId, Routine = request.Routine }, jobMessages.ToOptions(request.Options, request, context));

    public override Task<V1.RoutineShots> GetRoutineShots(V1.GetRoutineShotsRequest request, ServerCallContext context)
    {
        Job job = jobs.Get(request.JobId, CalibrationJob.KindName);
        string routine = RoutineCatalog.Named(request.Routine).Name;
        return Task.FromResult(data.Of(job, routine).LastOrDefault()?.Data.ToMessage()
            ?? throw new NotFoundException($"The job {job.Id} has kept no shots of {routine}."));
    }

    public override Task<V1.ListRoutinesResponse> ListRoutines(V1.ListRoutinesRequest request, ServerCallContext context) =>
        Task.FromResult(new V1.ListRoutinesResponse
        {
            Routines = { RoutineCatalog.InOrder.Select(routine => routine.ToMessage(scans.Of(routine))) },
        });

    public override Task<V1.SetCalibrationResponse> SetCalibration(V1.SetCalibrationRequest request, ServerCallContext context)
    {
        // A pump or an offset beyond the config's limits would otherwise be stored, and stop every later run.
        LineControls lines = DeviceKey.FromValues(request.Values).Controls.Lines with { ReadoutLinewidthHz = null };
        _ = driver.Lines.ValuesFor(SequenceCompiler.Compile([new PulseSequence()], new DeviceParameters(), pulses).With(lines));
        (long version, bool applied, IReadOnlyList<string> notes) = store.Set(request.Values, request.Errors);
        string[] withheld = applied ? [] : [$"Version {version} is not in force, because version {store.Current.Version} was pinned."];
        IEnumerable<string> circuits = staleCircuits.At(store.Current.Values).Select(circuit => circuit.Warning());
        return Task.FromResult(new V1.SetCalibrationResponse
        {
            Version = version,
            Applied = applied,
            Warnings = { notes, withheld, store.Warnings, circuits },
        });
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
            Changes = { CalibrationMessages.Changes(before.State, after.State, pulses, driver.Lines) },
        });
    }

    public override Task<V1.CurrentCalibration> PinCalibration(V1.PinCalibrationRequest request, ServerCallContext context) =>
        Answer(store.Pin(request.HasVersion ? request.Version : null, AccessMiddleware.CallerOf(context).Name));

    public override Task<V1.CurrentCalibration> UnpinCalibration(V1.UnpinCalibrationRequest request, ServerCallContext context) =>
        Answer(store.Unpin(AccessMiddleware.CallerOf(context).Name));

    public override Task<V1.CurrentCalibration> RollBackCalibration(V1.RollBackCalibrationRequest request, ServerCallContext context) =>
        Answer(store.RollBack(request.HasVersion ? request.Version : null, AccessMiddleware.CallerOf(context).Name));

    private static RefitSource RefitOf(V1.RamseyData? table) => new(SharedMessages.NameOr(table?.Name, "data"), table?.Csv ?? "");

    private Task<V1.Job> Submit(RefitSource source, JobOptions options) =>
        Task.FromResult(jobMessages.ToMessage(queue.Submit(options, () => refit.Draft(source, options))));

    private Task<V1.CurrentCalibration> Answer(CalibrationChoice choice) => Task.FromResult(new V1.CurrentCalibration
    {
        Device = lab.Device,
        InForce = choice.InForce.ToMessage(),
        Errors = { choice.State.Errors },
        Pinned = choice.Pinned,
        Warnings = { store.Warnings },
        Routines = { store.Freshness.Standings.Select(standing => standing.ToMessage()) },
        StaleCircuits = { staleCircuits.At(choice.State.Device).Select(circuit => circuit.ToMessage()) },
    });
}
