using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training;

/// <summary>Writes the record of a trained circuit or shaped protocol.</summary>
internal static class ReportedFigures
{
    /// <summary>A point costs the noisy model far more than it costs training.</summary>
    private const int MostPointsToPredict = 512;

    /// <summary>A cancelled training has little time, so its prediction is a rougher one.</summary>
    private const int MostPointsWhenCancelled = 96;

    /// <summary>If training's highest cutoff leaks more than this, the accuracy is taken from the solver that has a higher one.</summary>
    private const double MostLeakage = 1e-3;

    public static PulseTiming TimingAt(DeviceParameters calibration) => new(
        SampleClock.ToNanoseconds(calibration.Controls.Gaussian.LengthSamples),
        SampleClock.ToNanoseconds(calibration.Controls.Flattop.LengthSamples),
        SampleClock.ToNanoseconds(new GateSet(calibration).GapSamples));

    public static TrainingRecord Unknown(DeviceParameters calibration, TrainingOptions options) =>
        new(calibration, TimingAt(calibration), double.NaN, double.NaN, double.NaN, options.Recipe.Word(), options.Seed)
        {
            FalseAlarmRate = options.FalseAlarm,
        };

    /// <summary>At depth 200 the figures take minutes, so after a cancel any that comes too late stays NaN.</summary>
    /// <param name="evaluate">Under the pulse model, on all points.</param>
    public static Circuit Complete(
        Circuit circuit, TrainingSet set, TrainingOptions options, TrainingControl control, Func<CancellationToken, Evaluation> evaluate)
    {
        using CancellationTokenSource late = new();
        using CancellationTokenRegistration grace =
            control.Cancellation.Register(control.Grace == TimeSpan.Zero ? late.Cancel : () => late.CancelAfter(control.Grace));
        TrainingRecord record = circuit.Training!;
        try
        {
            late.Token.ThrowIfCancellationRequested();
            Evaluation exact = evaluate(late.Token);
            int points = control.Cancellation.IsCancellationRequested ? MostPointsWhenCancelled : MostPointsToPredict;
            ClassResponse Under(PhysicsModel model) => set.Response(circuit, model, set.All, points, late.Token);
            record = record with
            {
                PhotonNumber = exact.PhotonNumber,
                PulseAccuracy = exact.Leakage <= MostLeakage ? exact.Accuracy : Under(PhysicsModel.Pulse).Accuracy(excited => excited),
            };
            record = options.Lossless
                ? record with { PredictedAccuracy = record.PulseAccuracy }
                : WithPredictions(record, Under(PhysicsModel.Noisy), set.Given);
        }
        catch (OperationCanceledException) when (late.IsCancellationRequested)
        {
            // What was computed in time is kept.
        }

        return circuit with { Training = record };
    }

    private static TrainingRecord WithPredictions(TrainingRecord record, ClassResponse noisy, Dataset dataset)
    {
        double Error(ClassLabel label) => noisy.Spread(label) / Math.Sqrt(dataset.EffectiveCount(label));
        record = record with
        {
            Classes = new PredictedClasses(noisy.Mean(ClassLabel.A), Error(ClassLabel.A), noisy.Mean(ClassLabel.B), Error(ClassLabel.B)),
        };
        return record with { PredictedAccuracy = noisy.Accuracy(record.Readout.ProbabilityOfOne) };
    }
}
