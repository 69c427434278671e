using System.Diagnostics;
using System.Numerics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics;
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

    private static readonly TimeSpan ReportPeriod = TimeSpan.FromSeconds(1);

    private readonly TrainingOptions _options;
    private readonly TrainingControl _control;
    private readonly TrainingSet _set;
    private readonly ShapedDescent _descent;
    private readonly ShapedSearch _search;
    private readonly Lock _reporting = new();
    private ShapedCandidate? _polished;
    private long _evaluations;
    private long _reported = Stopwatch.GetTimestamp();

    private ShapedTrainer(Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        (_options, _control, _evaluations) = (options, control, control.ResumeFrom?.Evaluations ?? 0);
        ShapedState state = control.ResumeFrom?.Shaped ?? new ShapedState([]);
        _set = new TrainingSet(dataset, calibration, uncertainty: null, holdOut: false, options.Seed);
        _descent = new ShapedDescent(options.ShapeOrDefault.Limits, Count, control.Cancellation);
        _search = new ShapedSearch(
            _set.All, calibration, options, state, _descent, () => Interlocked.Read(ref _evaluations), control.Cancellation);
        _polished = state.Polished;
    }

    private TrainingCheckpoint Checkpoint =>
        new(Interlocked.Read(ref _evaluations), []) { Shaped = _search.State with { Polished = _polished } };

    public static long ExpectedEvaluations(TrainingOptions options) => ShapedSearch.Budget(options) + (2 * FinalEvaluations(options));

    public static (Circuit Circuit, TrainingCheckpoint Checkpoint) Train(
        Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        ShapedTrainer trainer = new(dataset, calibration, options, control);
        try
        {
            trainer.Search();
            trainer.Polish();
        }
        catch (OperationCanceledException) when (control.Cancellation.IsCancellationRequested)
        {
            // The best so far is the result.
        }

        TrainingCheckpoint checkpoint = trainer.Checkpoint;
        ShapedCandidate best = checkpoint.Shaped!.BestSoFar() ?? trainer._search.FirstStart();
        return (trainer.WithFigures(WithoutFigures(best, calibration, options), best.Levels), checkpoint);
    }

    /// <summary>The protocol within every limit, with a record of what it was trained for.</summary>
    public static Circuit WithoutFigures(ShapedCandidate candidate, DeviceParameters calibration, TrainingOptions options) =>
        Circuit.Shaped(Source, WithinLimits(candidate, calibration, options.ShapeOrDefault.Limits)) with
        {
            Training = ReportedFigures.Unknown(calibration, options),
        };

    private static int FinalEvaluations(TrainingOptions options) => (int)Math.Clamp(ShapedSearch.Budget(options) / 80, 20, 1500);

    /// <summary>
    /// A finished descent is within the limits, or all but. One that was stopped may pass them by some percent, and is scaled down and
    /// smoothed until it does not. Its figures are those of the result.
    /// </summary>
    private static ShapedDrives WithinLimits(ShapedCandidate candidate, DeviceParameters calibration, DriveLimits limits)
    {
        const double Inside = 1 - 1e-4, Smoothing = 0.01;
        SplineAnsatz ansatz = new(candidate.Layout, calibration, limits);
        double[] variables = [.. candidate.Variables];
        static void Ease(Span<Complex> coefficients, double peakShare, double smoothing)
        {
            Complex[] old = [0, .. coefficients, 0];
            for (int index = 0; index < coefficients.Length; index++)
            {
                coefficients[index] =
                    (old[index + 1] + (smoothing * (old[index] + old[index + 2] - (2 * old[index + 1])))) * Math.Min(Inside / peakShare, 1);
            }
        }

        // Smoothing cannot narrow the spectrum of a half that is only a few spans long, so the rounds are counted.
        for (int round = 0; round < 2000; round++)
        {
            ansatz.Set(variables);
            ((double qubit, double oscillator), ShapedDrives drives) = (ansatz.PeakShares(), ansatz.ToDrives());
            bool tooStrong = Math.Max(qubit, oscillator) > (1 + Inside) / 2;
            if (!tooStrong && !DriveReach.Of(drives).Breaches(limits).Any())
            {
                return drives;
            }

            Ease(SplineAnsatz.RabiOf(variables), qubit, tooStrong ? 0 : Smoothing);
            Ease(SplineAnsatz.DisplacementOf(variables), oscillator, tooStrong ? 0 : Smoothing);
        }

        throw new BadInputException(
            "duration_ns", $"drives this short cannot keep within ±{limits.BandwidthHz / 1e6:G4} MHz. Allow more time.");
    }

    private void Search()
    {
        while (!_search.IsOver)
        {
            _control.Cancellation.ThrowIfCancellationRequested();
            _search.RunRound();
            Report();
        }
    }

    private void Polish()
    {
        IReadOnlyList<DeviceModel> devices = _options.Uncertainty?.Corners(_set.Calibration, shaped: true) ?? [_set.Calibration.Model];
        WeightedPoint[] points = ShapedDescent.AgainstChance(Coreset.Of(_set.All, MostFinalPoints, MostFinalPoints));

        // The points take the devices in turn, so a dataset of few points is played on several of them.
        int copies = Math.Clamp(MostFinalPoints / points.Length, 1, devices.Count);
        ShapedModel model = new(
            _set.Calibration, devices, [.. points.SelectMany(point => point.Copies(copies))], Resolution.Medium, !_options.Lossless);
        ShapedCandidate[] finalists = [.. _search.State.Population.Take(2)];
        Workers.For(
            finalists.Length,
            () => 0,
            (index, _) => finalists[index] =
                _descent.Run(model, finalists[index], FinalEvaluations(_options), FinalStiffness, improved: KeepIfBetter),
            _control.Cancellation,
            _options.Threads);
        _polished = finalists.MaxBy(finalist => finalist.Score);
        Report();
    }

    private void KeepIfBetter(ShapedCandidate candidate)
    {
        lock (_reporting)
        {
            _polished = _polished?.Score > candidate.Score ? _polished : candidate;
        }
    }

    private void Count()
    {
        Interlocked.Increment(ref _evaluations);
        if (Stopwatch.GetElapsedTime(_reported) >= ReportPeriod)
        {
            Report();
        }
    }

    private void Report()
    {
        lock (_reporting)
        {
            _reported = Stopwatch.GetTimestamp();
            TrainingCheckpoint checkpoint = Checkpoint;
            TrainingStage stage =
                _search.IsOver ? TrainingStage.Finishing : _search.IsStarting ? TrainingStage.Starting : TrainingStage.Improving;
            double? accuracy = checkpoint.Shaped!.BestSoFar()?.Score is > 0.01 and var score ? score : null;
            long expected = Math.Max(checkpoint.Evaluations, ExpectedEvaluations(_options));
            _control.Progress?.Invoke(new TrainingProgress(stage, expected, new GateLayout(0), accuracy, checkpoint));
        }
    }

    private Circuit WithFigures(Circuit circuit, int levels) => ReportedFigures.Complete(circuit, _set, _options, _control, late =>
    {
        (DrivePair before, DrivePair after, _) = circuit.Drives!;
        SplineAnsatz any = new(new ShapedLayout(ShapedLayout.LeastSpans, ShapedLayout.LeastSpans), _set.Calibration, circuit.Drives.Limits);
        ShapedModel exact = new(_set.Calibration, [_set.Calibration.Model], _set.All, Resolution.Fine, WithDecoherence: false);
        return new ShapedGradient(exact, before.PushPerNs.Length, after.PushPerNs.Length, any.Bounds, levels + 6, _options.Threads, late)
            .Evaluate(
                new DriveNodes([.. before.RabiRadiansPerNs, .. after.RabiRadiansPerNs], [.. before.PushPerNs, .. after.PushPerNs]), null);
    });
}
