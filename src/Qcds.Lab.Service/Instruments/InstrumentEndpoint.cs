using Grpc.Core;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Zurich;

namespace Qcds.Lab.Service.Instruments;

internal sealed class InstrumentEndpoint(IDriver driver, LabIdentity lab, ICalibrationSource calibrations, PulseSettings pulses)
    : V1.InstrumentService.InstrumentServiceBase
{
    public override async Task<V1.InstrumentReport> CheckInstruments(V1.CheckInstrumentsRequest request, ServerCallContext context)
    {
        // A bare readout needs the calibration's carriers and every part of an upload.
        PulseProgram sample = SequenceCompiler.Compile([new PulseSequence()], calibrations.Current.Values, pulses);
        IReadOnlyList<Finding> findings = driver is not IRackDriver rack ? []
            : await rack.ExamineAsync(sample, context.CancellationToken)
                ?? throw new BusyException(
                    "A job is using the instruments, and checking them would switch them off. Try again when it has ended.");
        return new V1.InstrumentReport
        {
            Driver = lab.Driver,
            Simulated = lab.IsSimulated,
            Passed = findings.All(finding => finding.Verdict == Verdict.Passed),
            Checks = { findings.Select(ToMessage) },
        };
    }

    private static V1.InstrumentCheck ToMessage(Finding finding) => new()
    {
        Name = finding.Check,
        Detail = finding.Detail,
        Outcome = finding.Verdict switch
        {
            Verdict.Passed => V1.CheckOutcome.Passed,
            Verdict.Failed => V1.CheckOutcome.Failed,
            _ => V1.CheckOutcome.Skipped,
        },
    };
}
