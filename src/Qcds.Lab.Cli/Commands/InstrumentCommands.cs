using Qcds.Lab.Core;

namespace Qcds.Lab.Cli.Commands;

internal static class InstrumentCommands
{
    public static Command[] All() =>
    [
        new QcdsCommand(
            "doctor",
            "Check the config against its instruments, with all outputs off, and say what to mend.",
            "qcds doctor --config hardware-configs/virtual-rack.toml",
            DoctorAsync),
    ];

    private static async Task<int> DoctorAsync(Invocation invocation)
    {
        LabClient client = await invocation.ConnectAsync(HostRole.InstrumentOwner);
        V1.InstrumentReport report =
            await new V1.InstrumentService.InstrumentServiceClient(client.Calls)
                .CheckInstrumentsAsync(new(), cancellationToken: invocation.Stop);
        invocation.Output.Result(
            new JsonObject
            {
                ["driver"] = report.Driver,
                ["simulated"] = report.Simulated,
                ["passed"] = report.Passed,
                ["checks"] = new JsonArray([.. report.Checks.Select(check =>
                    new JsonObject { ["name"] = check.Name, ["outcome"] = check.Outcome.Word(), ["detail"] = check.Detail })]),
            },
            [
                .. Output.Table(report.Checks.Select(check =>
                    new[] { check.Outcome == V1.CheckOutcome.Failed ? "FAILED" : check.Outcome.Word(), check.Name, check.Detail })),
                Conclusion(report),
            ]);
        return report.Passed ? ExitStatus.Success : ExitStatus.Failure;
    }

    private static string Conclusion(V1.InstrumentReport report) => report switch
    {
        { Checks.Count: 0 } => "The config is valid. Its driver is the simulator, so there are no instruments to check.",
        { Passed: false } =>
            $"{report.Checks.Count(check => check.Outcome == V1.CheckOutcome.Failed)} check(s) failed. Mend them, and run doctor again.",
        { Simulated: true } => "All checks passed on the virtual rack. No real instrument was contacted.",
        _ => "All checks passed. Nothing was played, so the signal cables are still untested.",
    };
}
