using System.Diagnostics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training;

/// <summary>
/// Trains a circuit for a dataset at a calibration. The same seed gives the same circuit, whatever the number of threads.
/// </summary>
internal sealed class Trainer
{
    private const string Source = "trained circuit";
    private const int FinalEvaluations = 200;
    private const double FinalTolerance = 2e-5;
    private const int PenaltySteps = 7;
    private const int MostPointsToCompress = 512;

    /// <summary>A point costs the noisy model as much as a thousand cost the adjoint engine, so it sees at most this many.</summary>
    private const int MostPointsToChoose = 256;

    private const int MostPointsToPredict = 512;

    /// <summary>A finalist this far behind on the fitted points could win on the few held-out ones only by luck.</summary>
    private const double FinalistMargin = 0.005;

    private readonly TrainingOptions _options;
    private readonly TrainingSet _set;
    private readonly Workshop _workshop;
    private readonly Dictionary<GateLayout, double> _heldOutScores = [];

    private Trainer(Dataset dataset, DeviceParameters calibration, TrainingOptions options, Workshop workshop)
    {
        (_options, _workshop) = (options, workshop);
        bool holdOut = options.Recipe == Recipe.Default || options.Layouts.Count > 1 || options.MaxAccuracyLoss is not null;
        _set = new TrainingSet(dataset, calibration, options.Uncertainty, holdOut, SeededRandom.Derive(options.Seed, 0));
    }

    private bool IsCancelled => _workshop.Cancellation.IsCancellationRequested;

    /// <summary>Refuses what <see cref="Train"/> would refuse, at no cost.</summary>
    public static void Check(Dataset dataset, DeviceParameters calibration, TrainingOptions options)
    {
        options.Check();
        _ = OptionalTorch.Engine(options.Engine);
        _ = options.Uncertainty?.Corners(calibration);
        if (dataset.Count > TrainingOptions.MaxPoints)
        {
            throw new BadInputException(
                dataset.Points.Source, $"there are {dataset.Count} points; training takes up to {TrainingOptions.MaxPoints}.");
        }

        GateSet gates = new(calibration);
        _ = gates.Ecd(calibration.Controls.BetaMagnitude, "device.beta_magnitude");
        for (int point = 0; point < dataset.Count; point++)
        {
            _ = gates.Displacement(dataset.Points.Alphas[point], dataset.Points.RowName(point));
        }

        WeightedPoint outermost = WeightedPoint.Of(dataset).MaxBy(point => point.Alpha.Magnitude);
        _ = new PulseModel([outermost], calibration, tolerance: 1e-4).At(Candidate.LeastLevels);
    }

    public static long ExpectedEvaluations(TrainingOptions options, int points)
    {
        List<int> heats = Heats(options);
        double wholeRuns = heats.Select((count, heat) => count * (ShareIn(heat, heats) - ShareIn(heat - 1, heats))).Sum();
        return (long)(wholeRuns * options.Layouts.Average(layout => Effort(options, layout, points)));
    }

    /// <param name="progress">Called on the caller's thread, up to some tens of times a second.</param>
    /// <param name="cancellation">Ends the training early with the best circuit so far; it does not throw.</param>
    public static TrainingResult Train(
        Dataset dataset,
        DeviceParameters calibration,
        TrainingOptions options,
        Action<TrainingProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        Check(dataset, calibration, options);
        long started = Stopwatch.GetTimestamp();
        Workshop workshop =
            new(OptionalTorch.Engine(options.Engine), options.Threads, ExpectedEvaluations(options, dataset.Count), progress, cancellation);
        Trainer trainer = new(dataset, calibration, options, workshop);
        Candidate trained = trainer.Finish(trainer.Choose(trainer.Race().Finalists));
        (bool cancelled, double seconds) = (cancellation.IsCancellationRequested, Stopwatch.GetElapsedTime(started).TotalSeconds);
        LayoutScore[] scores = [.. trainer._heldOutScores.Select(score => new LayoutScore(score.Key, score.Value))];
        return new TrainingResult(trainer.Recorded(trained), scores, Math.Max(1, workshop.Evaluations), seconds, cancelled);
    }

    /// <summary>The layouts in each heat of the race; the last heat has one.</summary>
    private static List<int> Heats(TrainingOptions options)
    {
        List<int> heats = [options.Layouts.Count];
        while (heats[^1] > 1)
        {
            heats.Add((heats[^1] + 2) / 3);
        }

        return heats;
    }

    private static double ShareIn(int heat, List<int> heats) => heat < 0 ? 0 : Math.Pow(3, heat + 1 - heats.Count);

    private static long Effort(TrainingOptions options, GateLayout layout, int points) => options.Recipe == Recipe.Paper
        ? (long)PaperRun.Restarts(options) * PaperRun.Epochs(options, points)
        : options.Evaluations ?? SearchRun.DefaultBudget(layout);

    /// <summary>With θ from 0 to π and phases from 0 to 2π. The pulses are the same.</summary>
    private static Circuit ToCircuit(Candidate candidate) => candidate.Layout.ToCircuit(Source, [.. candidate.Gates.Select((value, gate) =>
    {
        double turned = value + (gate % GateLayout.PerLayer == GateLayout.Phi && candidate.Gates[gate - 1] < 0 ? Math.PI : 0);
        return gate % GateLayout.PerLayer is GateLayout.Theta or GateLayout.BetaMagnitude
            ? Math.Abs(value)
            : turned - (Math.Tau * Math.Floor(turned / Math.Tau));
    })]);

    /// <summary>
    /// Gives every layout a small share of the effort, and the better third of them three times as much, until one is left.
    /// </summary>
    private IRecipeRun Race()
    {
        List<int> heats = Heats(_options);
        IEnumerable<IRecipeRun> runs = _options.Layouts.Select(Begin);
        for (int heat = 0; heats[heat] > 1; heat++)
        {
            List<IRecipeRun> scored = [];
            foreach (IRecipeRun run in runs.TakeWhile(_ => scored.Count == 0 || !IsCancelled))
            {
                run.Advance(ShareIn(heat, heats));
                _heldOutScores[run.Finalists[0].Layout] = HeldOutAccuracy(run.Finalists[0]);
                scored.Add(run);
            }

            runs = [.. scored.OrderByDescending(run => _heldOutScores[run.Finalists[0].Layout]).Take(heats[heat + 1])];
        }

        IRecipeRun winner = runs.First();
        winner.Advance(1);
        return winner;
    }

    private IRecipeRun Begin(GateLayout layout)
    {
        ulong seed = SeededRandom.Derive(_options.Seed, layout.Depth, layout.SecondDepth ?? 0);
        return _options.Recipe == Recipe.Paper
            ? new PaperRun(_workshop, _set, layout, _options, seed)
            : new SearchRun(_workshop, _set, layout, Effort(_options, layout, _set.All.Length), seed);
    }

    private Candidate Choose(IReadOnlyList<Candidate> finalists)
    {
        Candidate[] close = [.. finalists.Where(finalist => finalist.Score >= finalists[0].Score - FinalistMargin)];
        _workshop.Report(TrainingStage.Finishing, close[0]);
        return close.Length == 1 || IsCancelled ? close[0] : close.MaxBy(HeldOutAccuracy)!;
    }

    /// <summary>Once the choices are made, the held-out points can be learnt from too. The paper's recipe has no such step.</summary>
    private Candidate Finish(Candidate chosen)
    {
        (Candidate compressed, double penalty) = _options.PhotonPenalty > 0 ? Compress(chosen) : (chosen, 0);
        if (_options.Recipe == Recipe.Paper || IsCancelled)
        {
            return compressed;
        }

        Objective objective = _set.Fine(_set.All, chosen.Layout, withDecay: !_options.Lossless);
        Candidate finished = Polish(objective with { PhotonPenalty = penalty }, compressed);
        _workshop.Report(TrainingStage.Finishing, _workshop.Alone.Score(objective, finished).Candidate);
        return finished;
    }

    /// <summary>Doubles the penalty up to the one asked for. At full strength from the start, it would flatten the circuit.</summary>
    private (Candidate Candidate, double Penalty) Compress(Candidate chosen)
    {
        Objective fitted = _set.Fine(Coreset.Of(_set.Fitted, MostPointsToCompress, MostPointsToCompress), chosen.Layout);
        Objective heldOut = _set.Fine(_set.HeldOut, chosen.Layout);
        double least = _workshop.Alone.Score(heldOut, chosen).Evaluation.Accuracy - (_options.MaxAccuracyLoss ?? 1);
        (Candidate Candidate, double Penalty) kept = (chosen, 0);
        for (int halvings = PenaltySteps - 1; halvings >= 0 && !IsCancelled; halvings--)
        {
            // The paper's loss is 1 − 2 × accuracy.
            double penalty = Math.ScaleB(_options.PhotonPenalty / 2, -halvings);
            Candidate next = Polish(fitted with { PhotonPenalty = penalty }, kept.Candidate);
            if (_workshop.Alone.Score(heldOut, next).Evaluation.Accuracy < least)
            {
                break;
            }

            kept = (next, penalty);
            _workshop.Report(TrainingStage.Compressing, _workshop.Alone.Score(fitted, next).Candidate);
        }

        return kept;
    }

    private Candidate Polish(Objective objective, Candidate candidate) => _workshop.Alone.Run(
        objective,
        new Ansatz(candidate.Layout, _set.Calibration.Controls.BetaMagnitude),
        _workshop.Alone.Score(objective, candidate).Candidate,
        FinalEvaluations,
        FinalTolerance,
        _workshop.Cancellation);

    private double HeldOutAccuracy(Candidate candidate) => _options.Lossless
        ? _workshop.Alone.Score(_set.Fine(_set.HeldOut, candidate.Layout), candidate).Evaluation.Accuracy
        : _set.NoisyAccuracy(ToCircuit(candidate), _set.HeldOut, MostPointsToChoose);

    private Circuit Recorded(Candidate trained)
    {
        Circuit circuit = ToCircuit(trained);
        Evaluation exact = new Descent(new AdjointEngine(), _options.Threads).Score(_set.Exact(trained.Layout), trained).Evaluation;
        PulseTiming timing = new(
            SampleClock.ToNanoseconds(_set.Calibration.Controls.Gaussian.LengthSamples),
            SampleClock.ToNanoseconds(_set.Calibration.Controls.Flattop.LengthSamples),
            SampleClock.ToNanoseconds(new GateSet(_set.Calibration).GapSamples));
        double predicted = _options.Lossless ? exact.Accuracy : _set.NoisyAccuracy(circuit, _set.All, MostPointsToPredict);
        string recipe = _options.Recipe.Word();
        TrainingRecord record = new(_set.Calibration, timing, exact.PhotonNumber, exact.Accuracy, predicted, recipe, _options.Seed);
        return circuit with { Training = record };
    }
}
