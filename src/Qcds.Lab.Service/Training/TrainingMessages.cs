using Qcds.Lab.Calibration;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Jobs;
using Qcds.Lab.Service.Mapping;
using Qcds.Lab.Training;
using Qcds.Lab.Training.Shaped;
using Qcds.Lab.TrainingJobs;

namespace Qcds.Lab.Service.Training;

internal static class TrainingMessages
{
    /// <param name="measured">The calibration in force.</param>
    public static TrainingRequest ToRequest(V1.SubmitTrainingRequest request, CalibrationState measured) => new(
        SharedMessages.ToDataset(request.Dataset),
        new TrainingOptions(ToRange(request.Depth)
            ?? (request.Recipe == V1.Recipe.Shaped ? default(DepthRange) : throw new BadInputException("depth", "the field is missing.")))
        {
            Shape = request.Shaped is { } shaped ? ToOptions(shaped) : null,
            SecondDepth = ToRange(request.SecondDepth),
            Recipe = request.Recipe switch
            {
                V1.Recipe.Unspecified or V1.Recipe.Default => Recipe.Default,
                V1.Recipe.Paper => Recipe.Paper,
                V1.Recipe.Shaped => Recipe.Shaped,
                var other => throw new BadInputException("recipe", $"{(int)other} is not a recipe."),
            },
            Evaluations = request.HasEvaluations ? request.Evaluations : null,
            Restarts = request.HasRestarts ? request.Restarts : null,
            Epochs = request.HasEpochs ? request.Epochs : null,
            PhotonPenalty = request.PhotonPenalty,
            MaxAccuracyLoss = request.HasMaxAccuracyLoss ? request.MaxAccuracyLoss : null,
            FalseAlarm = request.HasFalseAlarm ? request.FalseAlarm : null,
            Uncertainty = request switch
            {
                { Uncertainty.Count: > 0 } => new CalibrationUncertainty(request.Uncertainty.ToDictionary()),
                { Robust: true } =>
                    Correlated(CalibrationUncertainty.OfCalibration(measured.Errors, request.Recipe == V1.Recipe.Shaped), measured),
                { Recipe: V1.Recipe.Shaped } =>
                    Correlated(CalibrationUncertainty.IfMeasured(measured.Errors, shaped: true), measured),
                _ => null,
            },
            Engine = request.Engine switch
            {
                V1.Engine.Unspecified or V1.Engine.Adjoint => EngineKind.Adjoint,
                V1.Engine.TorchCpu => EngineKind.TorchCpu,
                V1.Engine.TorchCuda => EngineKind.TorchCuda,
                var other => throw new BadInputException("engine", $"{(int)other} is not an engine."),
            },
        });

    public static V1.TrainingPoint ToMessage(this CurvePoint point) => new()
    {
        Evaluations = point.Evaluations,
        Seconds = point.Seconds,
        Stage = point.Stage.Word(),
        Depth = point.Depth ?? 0,
        SecondDepth = point.SecondDepth ?? 0,
        Accuracy = point.Accuracy,
    };

    public static V1.TrainingResult ToMessage(this TrainingOutcome outcome, Job job)
    {
        Circuit circuit = outcome.ToCircuit(job);
        TrainingRecord record = circuit.Training!;
        V1.TrainingResult result = new()
        {
            Circuit = circuit.ToMessage(),
            Depth = circuit.Depth,
            SecondDepth = circuit.SecondHalf?.Count ?? 0,
            DurationNs = circuit.Drives is { } drives ? drives.Before.DurationNs + record.Pulses.RotationNs + drives.After.DurationNs : 0,
            Accuracy = record.PulseAccuracy,
            PredictedAccuracy = record.PredictedAccuracy,
            PredictedPA = record.PredictedPA,
            PredictedPB = record.PredictedPB,
            PhotonNumber = record.PhotonNumber,
            Evaluations = outcome.Evaluations,
            Seconds = outcome.Seconds,
            DepthScores =
            {
                outcome.DepthScores.Select(score =>
                    new V1.DepthScore
                    {
                        Depth = score.Depth, SecondDepth = score.SecondDepth ?? 0, HeldOutAccuracy = score.HeldOutAccuracy,
                    }),
            },
            Calibration = new CalibrationInForce(outcome.CalibrationVersion, outcome.CalibrationOrigin, record.Calibration).ToMessage(),
        };
        if (record.FalseAlarm is { } target)
        {
            result.FalseAlarm = target.Rate;
        }

        return result;
    }

    private static CalibrationUncertainty? Correlated(CalibrationUncertainty? errors, CalibrationState measured) =>
        errors is null ? null : errors with { Correlations = measured.Correlations };

    private static ShapedOptions ToOptions(V1.ShapedOptions options)
    {
        DriveLimits usual = new();
        return new ShapedOptions
        {
            DurationNs = options.HasDurationNs ? options.DurationNs : null,
            Limits = new DriveLimits
            {
                Displacement = options.HasMaxDisplacement ? options.MaxDisplacement : usual.Displacement,
                RabiOverPiPulse = options.HasMaxRabi ? options.MaxRabi : usual.RabiOverPiPulse,
                BandwidthHz = options.HasBandwidthHz ? options.BandwidthHz : usual.BandwidthHz,
                PushOverFullScale = options.HasMaxAmplitude ? options.MaxAmplitude : usual.PushOverFullScale,
            },
        };
    }

    private static DepthRange? ToRange(V1.DepthRange? range) =>
        range is null ? null : new DepthRange(range.Least, range.Most == 0 ? range.Least : range.Most);
}
