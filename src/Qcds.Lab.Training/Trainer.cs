using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training.Search;
using Qcds.Lab.Training.Shaped;

namespace Qcds.Lab.Training;

/// <summary>
/// Trains a circuit for a dataset at a calibration. The same seed gives the same circuit, whatever the number of threads.
/// </summary>
public static class Trainer
{
    /// <summary>Refuses what <see cref="Train"/> would refuse, at no cost.</summary>
    public static void Check(Dataset dataset, DeviceParameters calibration, TrainingOptions options)
    {
        options.Check();
        _ = options.Uncertainty?.Corners(calibration, options.Recipe == Recipe.Shaped);
        if (options.FalseAlarm is { } rate)
        {
            FalseAlarmSearch.Check(rate, calibration);
        }

        if (dataset.Count > TrainingOptions.MaxPoints)
        {
            throw new BadInputException(
                dataset.Points.Source, $"there are {dataset.Count} points; training takes up to {TrainingOptions.MaxPoints}.");
        }

        GateSet gates = new(calibration);
        for (int point = 0; point < dataset.Count; point++)
        {
            _ = gates.Displacement(dataset.Points.Alphas[point], dataset.Points.RowName(point));
        }

        if (options.Recipe == Recipe.Shaped)
        {
            options.ShapeOrDefault.Check(calibration);
            return;
        }

        _ = gates.Ecd(calibration.Controls.BetaMagnitude, "device.beta_magnitude");
        WeightedPoint outermost = WeightedPoint.Of(dataset).MaxBy(point => point.Alpha.Magnitude);
        PulseModel model = new([outermost], calibration, tolerance: 1e-4);
        _ = model.Evaluator(new GateLayout(1), Candidate.LeastLevels, threads: 1);
        if (options.Engine != EngineKind.Adjoint && !model.IsDispersive)
        {
            throw new BadInputException(
                "engine",
                $"{options.Engine.Word()} has no Kerr terms, and this device has second_order_cross_kerr_hz = " +
                $"{calibration.Model.SecondOrderCrossKerrHz:G4} and oscillator_kerr_hz = {calibration.Model.OscillatorKerrHz:G4}. " +
                "Use the default engine, which has them.");
        }

        _ = OptionalTorch.Engine(options.Engine);
    }

    /// <summary>The evaluations that a search of this layout takes unless its options say otherwise.</summary>
    public static long DefaultBudget(GateLayout layout) => SearchRun.DefaultBudget(layout);

    public static long ExpectedEvaluations(TrainingOptions options, int points) =>
        options.Recipe == Recipe.Shaped ? ShapedTrainer.ExpectedEvaluations(options) : GateTrainer.ExpectedEvaluations(options, points);

    public static TrainingResult Train(
        Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl? control = null)
    {
        Check(dataset, calibration, options);
        control ??= new TrainingControl();
        return options.Recipe == Recipe.Shaped
            ? ShapedTrainer.Train(dataset, calibration, options, control)
            : GateTrainer.Train(dataset, calibration, options, control);
    }

    /// <summary>The best circuit of a checkpoint, with a record of what it was trained for, at no cost; null if it has none yet.</summary>
    public static Circuit? BestOf(TrainingCheckpoint checkpoint, DeviceParameters calibration, TrainingOptions options)
    {
        if (checkpoint.Shaped?.BestSoFar() is { } shaped)
        {
            return ShapedTrainer.WithoutFigures(shaped, calibration, options).Circuit;
        }

        return checkpoint.BestSoFar() is { } best ? GateTrainer.WithoutFigures(best, calibration, options) : null;
    }
}
