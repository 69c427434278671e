using System.Diagnostics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
using Qcds.Lab.Physics.Drives;
using Qcds.Lab.Physics.General;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Shaped;

/// <summary>Trains the two drives themselves: a search, and then a last descent of its best on all points and all likely devices.</summary>
internal sealed class ShapedTrainer
{
    private const string Source = "trained protocol";

    /// <summary>Holds every drive within its limit, or so nearly that scaling it down costs nothing.</summary>
    private const double FinalStiffness = 1;

    private const int MostFinalPoints = 768;

    private readonly TrainingOptions _options;
    private readonly TrainingControl _control;
    private readonly TrainingSet _set;
    private readonly ShapedDescent _descent;
    private readonly ShapedSearch _search;
    private readonly EvaluationCounter _counter;
    private readonly Lock _keeping = new();
    private ShapedCandidate? _polished;

    private ShapedTrainer(Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        (_options, _control, _counter) = (options, control, new EvaluationCounter(control.ResumeFrom?.Evaluations ?? 0, SendProgress));
        ShapedState state = control.ResumeFrom?.Shaped ?? new ShapedState([]);
        _set = new TrainingSet(dataset, calibration, uncertainty: null, holdOut: false, options.Seed);
        _descent = new ShapedDescent(options.ShapeOrDefault.Limits, _counter.Count, control.Cancellation);
        _search = new ShapedSearch(_set.All, calibration, options, state, _descent, () => _counter.Evaluations, control.Cancellation);
        _polished = state.Polished;
    }

    private TrainingCheckpoint Checkpoint => new(_counter.Evaluations, []) { Shaped = _search.State with { Polished = _polished } };

    public static long ExpectedEvaluations(TrainingOptions options) => ShapedSearch.Budget(options) + (2 * FinalEvaluations(options))
        + (options.FalseAlarm is null ? 0 : FalseAlarmSearch.UsualDescents * FalseAlarmEvaluations(options));

    public static TrainingResult Train(Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        long started = Stopwatch.GetTimestamp();
        ShapedTrainer trainer = new(dataset, calibration, options, control);
        ShapedCandidate best;
        try
        {
            trainer.Search();
            trainer.Polish();
            best = options.FalseAlarm is { } rate ? trainer.ForFalseAlarm(rate) : trainer._polished!;
        }
        catch (OperationCanceledException) when (control.Cancellation.IsCancellationRequested)
        {
            best = trainer.Checkpoint.Shaped!.BestSoFar() ?? trainer._search.FirstStart();
        }

        (Circuit plain, string? eased) = WithoutFigures(best, calibration, options);
        Circuit circuit =
            ReportedFigures.Complete(plain, trainer._set, options, control, late => trainer.Exactly(plain.Drives!, best.Levels, late));
        return new TrainingResult(
            circuit, [], trainer.Checkpoint, Stopwatch.GetElapsedTime(started).TotalSeconds, control.Cancellation.IsCancellationRequested)
        {
            Warnings = [.. eased is null ? [] : new[] { eased }, .. FalseAlarmSearch.Doubts(circuit.Training!, dataset)],
        };
    }

    /// <summary>The protocol within every limit, with a record of what it was trained for.</summary>
    public static (Circuit Circuit, string? Warning) WithoutFigures(
        ShapedCandidate candidate, DeviceParameters calibration, TrainingOptions options)
    {
        (ShapedDrives drives, string? warning) = DriveEasing.WithinLimits(candidate, calibration, options.ShapeOrDefault.Limits);
        return (Circuit.Shaped(Source, drives) with { Training = ReportedFigures.Unknown(calibration, options) }, warning);
    }

    private static int FinalEvaluations(TrainingOptions options) => (int)Math.Clamp(ShapedSearch.Budget(options) / 80, 20, 1500);

    private static int FalseAlarmEvaluations(TrainingOptions options) => Math.Clamp(FinalEvaluations(options), 80, 400);

    private void Search()
    {
        while (!_search.IsOver)
        {
            _control.Cancellation.ThrowIfCancellationRequested();
            _search.RunRound();
            _counter.Report();
        }
    }

    /// <summary>The model of the last descents.</summary>
    private ShapedModel OnLikelyDevices(WeightedPoint[] coreset)
    {
        IReadOnlyList<DeviceModel> devices = _options.Uncertainty?.Corners(_set.Calibration, shaped: true) ?? [_set.Calibration.Model];
        WeightedPoint[] points = ShapedDescent.AgainstChance(coreset);

        // The points take the devices in turn, so a dataset of few points is played on several of them.
        int copies = Math.Clamp(MostFinalPoints / points.Length, 1, devices.Count);
        return new ShapedModel(
            _set.Calibration, devices, [.. points.SelectMany(point => point.Copies(copies))], Resolution.Medium, !_options.Lossless);
    }

    private ShapedCandidate ForFalseAlarm(double rate) => FalseAlarmSearch.Best(
        _polished!,
        rate,
        _set,
        (from, points) => _descent.Run(OnLikelyDevices(points), from, FalseAlarmEvaluations(_options), FinalStiffness, _options.Threads),
        candidate => WithoutFigures(candidate, _set.Calibration, _options).Circuit,
        _control.Cancellation);

    private void Polish()
    {
        ShapedModel model = OnLikelyDevices(Coreset.Of(_set.All, MostFinalPoints, MostFinalPoints));
        ShapedCandidate[] finalists = [.. _search.State.Population.Take(2)];
        Workers.For(
            finalists.Length,
            () => 0,
            (index, _) => finalists[index] =
                _descent.Run(model, finalists[index], FinalEvaluations(_options), FinalStiffness, improved: KeepIfBetter),
            _control.Cancellation,
            _options.Threads);
        _polished = finalists.MaxBy(finalist => finalist.Score);
        _counter.Report();
    }

    private void KeepIfBetter(ShapedCandidate candidate)
    {
        lock (_keeping)
        {
            _polished = _polished?.Score > candidate.Score ? _polished : candidate;
        }
    }

    private void SendProgress()
    {
        TrainingCheckpoint checkpoint = Checkpoint;
        TrainingStage stage =
            _search.IsOver ? TrainingStage.Finishing : _search.IsStarting ? TrainingStage.Starting : TrainingStage.Improving;
        double? accuracy = (checkpoint.Shaped!.Polished ?? checkpoint.Shaped.Best)?.Score is > 0 and var score ? score : null;
        long expected = Math.Max(checkpoint.Evaluations, ExpectedEvaluations(_options));
        _control.Progress?.Invoke(new TrainingProgress(stage, expected, Layout: null, accuracy, checkpoint));
    }

    private Evaluation Exactly(ShapedDrives drives, int levels, CancellationToken stop)
    {
        (DrivePair before, DrivePair after, DriveLimits limits) = drives;
        DriveScales bounds = SplineAnsatz.BoundsOf(_set.Calibration.Model, limits);
        ShapedModel exact = new(_set.Calibration, [_set.Calibration.Model], _set.All, Resolution.Fine, WithDecoherence: false);
        return new ShapedGradient(exact, before.PushPerNs.Length, after.PushPerNs.Length, bounds, levels + 6, _options.Threads, stop)
            .Evaluate(DriveNodes.Of(drives), gradient: null);
    }
}
