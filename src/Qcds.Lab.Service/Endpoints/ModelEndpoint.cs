using Grpc.Core;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Jobs;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Runs.Experiments;
using Qcds.Lab.Service.Mapping;

namespace Qcds.Lab.Service.Endpoints;

internal sealed class ModelEndpoint(ICalibrationSource calibrations, PulseSettings pulses, LongCalls calls)
    : V1.ModelService.ModelServiceBase
{
    public override Task<V1.PredictResponse> Predict(V1.PredictRequest request, ServerCallContext context)
    {
        Circuit circuit = SharedMessages.ToCircuit(request.Circuit);
        Dataset? dataset = request.Points?.Labels.Count > 0 ? SharedMessages.ToDataset(request.Points) : null;
        PointSet points = dataset?.Points ?? SharedMessages.ToPoints(request.Points);
        PhysicsModel model = request.Model switch
        {
            V1.Model.Ideal => PhysicsModel.Ideal,
            V1.Model.Pulse => PhysicsModel.Pulse,
            V1.Model.Noisy or V1.Model.Unspecified => PhysicsModel.Noisy,
            _ => throw new BadInputException("model", $"{(int)request.Model} is not ideal, pulse or noisy."),
        };
        CalibrationInForce calibration = calibrations.Current;
        IEnumerable<string> warnings = model == PhysicsModel.Ideal
            ? []
            : calibrations.Warnings.Concat(SensingExperiment.Compile(circuit, points, calibration.Values, pulses).Warnings);
        if (circuit.IsTuned)
        {
            warnings = warnings.Append(
                $"{circuit.Source} was tuned on the device, for flaws that the model lacks. A run should do better than this prediction.");
        }

        double share = 0;
        calls.Doing(context, $"predicting {points.Count:N0} points", () => share);
        double[] excited =
            Prediction.ExcitedProbability(circuit, points, calibration.Values, model, done => share = done, context.CancellationToken);
        double[] ones = [.. excited.Select(circuit.ReadoutAt(calibration.Values).Model.ProbabilityOfOne)];
        V1.PredictResponse response = new()
        {
            ExcitedProbability = { excited },
            ProbabilityOfOne = { ones },
            Calibration = calibration.ToMessage(),
            Warnings = { warnings },
        };
        if (dataset is not null)
        {
            (response.Accuracy, response.AccuracyWithReadout) = (dataset.Accuracy(excited), dataset.Accuracy(ones));
        }

        return Task.FromResult(response);
    }
}
