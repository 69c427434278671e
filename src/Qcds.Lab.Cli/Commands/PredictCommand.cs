using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Cli.Commands;

internal static class PredictCommand
{
    private static readonly Option<string> Points =
        new("--points") { Description = "Displacements: alpha_x, alpha_p. Labels are not needed.", HelpName = "CSV", Required = true };

    private static readonly Option<string> Model =
        GlobalOptions.Choice(
            "--model", "Instantaneous gates, the real pulses, or those with decoherence.", "noisy", "ideal", "pulse", "noisy");

    public static Command Create() => new QcdsCommand(
        "predict",
        "Compute each point's excited-state probability, before readout, at the calibration in force.",
        "qcds predict examples/spiral-depth12.circuit.json --points examples/spiral-test.csv --model noisy",
        RunAsync)
    { RunCommands.Circuit, Points, Model };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        V1.PredictRequest request = new()
        {
            Circuit = RunCommands.ReadCircuit(invocation.Get(RunCommands.Circuit)),
            Points = DatasetFile.ReadPoints(invocation.Get(Points)).ToMessage(),
            Model = Enum.Parse<V1.Model>(invocation.Get(Model), ignoreCase: true),
        };
        LabClient client = await invocation.ConnectAsync(HostRole.Reader);
        V1.PredictResponse response =
            await new V1.ModelService.ModelServiceClient(client.Calls).PredictAsync(request, cancellationToken: invocation.Stop);
        invocation.Output.Warn(response.Warnings);
        invocation.Output.Result(
            new JsonObject
            {
                ["model"] = invocation.Get(Model),
                ["calibration_version"] = response.Calibration.Version,
                ["warnings"] = Output.Texts(response.Warnings),
                ["excited_probability"] = Output.Numbers(response.ExcitedProbability),
                ["probability_of_one"] = Output.Numbers(response.ProbabilityOfOne),
            },
            response.ExcitedProbability
                .Select(
                    (excited, point) =>
                        $"{request.Points.AlphaX[point]},{request.Points.AlphaP[point]},{excited:F6},{response.ProbabilityOfOne[point]:F6}")
                .Prepend("alpha_x,alpha_p,excited_probability,probability_of_one"));
        return ExitStatus.Success;
    }
}
