using System.Diagnostics;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Training.Search;

/// <summary>Trains gates: a search among the layouts, the choice of one under noise, and then its last descents.</summary>
internal sealed class GateTrainer
{
    private const string Source = "trained circuit";
    private const int FinalEvaluations = 200;
    private const double FinalTolerance = 2e-5;
    private const int PenaltySteps = 7;
    private const int MostPointsToCompress = 512;

    /// <summary>A point costs the noisy model as much as a thousand cost the adjoint engine, so it sees at most this many.</summary>
    private const int MostPointsToChoose = 256;

    /// <summary>A finalist this far behind on the fitted points could win on the few held-out ones only by luck.</summary>
    private const double FinalistMargin = 0.005;

    private readonly TrainingOptions _options;
    private readonly TrainingControl _control;
    private readonly TrainingSet _set;
    private readonly DescentPool _pool;
    private readonly long _expectedEvaluations;
    private readonly EvaluationCounter _counter;

    /// <summary>Of each layout that has been begun. For those at work, only the held-out accuracies are up to date.</summary>
    private readonly Dictionary<GateLayout, RecipeState> _states;

    private readonly Dictionary<GateLayout, IRecipeRun> _runs = [];
    private (TrainingStage Stage, GateLayout Layout) _doing;
    private Candidate? _polished;

    private GateTrainer(Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        TrainingCheckpoint from = control.ResumeFrom ?? new TrainingCheckpoint(0, []);
        (_options, _control, _expectedEvaluations) = (options, control, ExpectedEvaluations(options, dataset.Count));
        (_states, _polished) = (from.Layouts.ToDictionary(state => state.Layout), from.Polished);
        _doing = (TrainingStage.Starting, options.Layouts[0]);
        _counter = new EvaluationCounter(from.Evaluations, SendProgress);
        _pool = new(OptionalTorch.Engine(options.Engine), options.Threads, _counter, control.Cancellation);
        bool holdOut = options.Recipe == Recipe.Default || options.Layouts.Count > 1 || options.MaxAccuracyLoss is not null;
        _set = new TrainingSet(dataset, calibration, options.Uncertainty, holdOut, SeededRandom.Derive(options.Seed, 0));
    }

    public static long ExpectedEvaluations(TrainingOptions options, int points)
    {
        List<int> rungs = Rungs(options);
        double wholeRuns = rungs.Select((count, rung) => count * (ShareIn(rung, rungs) - ShareIn(rung - 1, rungs))).Sum();
        return (long)(wholeRuns * options.Layouts.Average(layout => Effort(options, layout, points)))
            + (options.FalseAlarm is null ? 0 : FalseAlarmSearch.UsualDescents * FinalEvaluations);
    }

    public static TrainingResult Train(Dataset dataset, DeviceParameters calibration, TrainingOptions options, TrainingControl control)
    {
        long started = Stopwatch.GetTimestamp();
        GateTrainer trainer = new(dataset, calibration, options, control);
        Candidate trained = trainer.TrainUntilCancelled();
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        TrainingCheckpoint checkpoint = trainer.Checkpoint();
        LayoutScore[] scores =
            [.. from state in checkpoint.Layouts where state.HeldOut.Count > 0 select new LayoutScore(state.Layout, state.HeldOut[^1])];
        Circuit circuit = ReportedFigures.Complete(
            WithoutFigures(trained, calibration, options),
            trainer._set,
            options,
            control,
            late => new Descent(new AdjointEngine(), options.Threads, cancellation: late)
                .Score(trainer._set.Exact(trained.Layout), trained).Evaluation);
        return new TrainingResult(circuit, scores, checkpoint, seconds, control.Cancellation.IsCancellationRequested)
        {
            Warnings = [.. FalseAlarmSearch.Doubts(circuit.Training!, dataset)],
        };
    }

    public static Circuit WithoutFigures(Candidate candidate, DeviceParameters calibration, TrainingOptions options) =>
        ToCircuit(candidate) with { Training = ReportedFigures.Unknown(calibration, options) };

    /// <summary>The layouts in each rung of successive halving; the last rung has one.</summary>
    private static List<int> Rungs(TrainingOptions options)
    {
        List<int> rungs = [options.Layouts.Count];
        while (rungs[^1] > 1)
        {
            rungs.Add((rungs[^1] + 2) / 3);
        }

        return rungs;
    }

    private static double ShareIn(int rung, List<int> rungs) => rung < 0 ? 0 : Math.Pow(3, rung + 1 - rungs.Count);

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

    private Candidate TrainUntilCancelled()
    {
        try
        {
            (Candidate balanced, double penalty) =
                Finish(Choose([.. SuccessiveHalving().Finalists.Select(Refined).OrderByDescending(finalist => finalist.Score)]));
            Candidate Descend(Candidate from, WeightedPoint[] points) =>
                Polish(_set.Fine(points, from.Layout, withDecay: true) with { PhotonPenalty = penalty }, from, _ => { });
            return _options.FalseAlarm is { } rate
                ? FalseAlarmSearch.Best(balanced, rate, _set, Descend, ToCircuit, _control.Cancellation)
                : balanced;
        }
        catch (OperationCanceledException) when (_control.Cancellation.IsCancellationRequested)
        {
            Ansatz ansatz = new(_doing.Layout, _set.Calibration.Controls.BetaMagnitude);
            return Checkpoint().BestSoFar() ?? new Candidate(ansatz.Layout, ansatz.Draw(new SeededRandom(_options.Seed)));
        }
    }

    private RecipeState StateOf(GateLayout layout) =>
        _runs.TryGetValue(layout, out IRecipeRun? run) ? run.State with { HeldOut = _states[layout].HeldOut } : _states[layout];

    private TrainingCheckpoint Checkpoint() => new(_pool.Evaluations, [.. _states.Keys.Select(StateOf)], _polished);

    private void Report(TrainingStage stage)
    {
        _doing.Stage = stage;
        _counter.Report();
    }

    private void SendProgress()
    {
        if (_control.Progress is { } progress)
        {
            TrainingCheckpoint checkpoint = Checkpoint();
            double? accuracy = (_polished ?? StateOf(_doing.Layout).Best)?.Score is > 0 and var score ? score : null;
            progress(new(_doing.Stage, Math.Max(checkpoint.Evaluations, _expectedEvaluations), _doing.Layout, accuracy, checkpoint));
        }
    }

    /// <summary>
    /// Gives every layout a small share of the effort, and the better third of them three times as much, until one is left.
    /// </summary>
    private IRecipeRun SuccessiveHalving()
    {
        List<int> rungs = Rungs(_options);
        IReadOnlyList<GateLayout> layouts = _options.Layouts;
        for (int rung = 0; rungs[rung] > 1; rung++)
        {
            foreach (GateLayout layout in layouts.Where(layout => (_states.GetValueOrDefault(layout)?.HeldOut.Count ?? 0) <= rung))
            {
                double accuracy = HeldOutAccuracy(Refined(Advanced(layout, ShareIn(rung, rungs)).Finalists[0]));
                _states[layout] = _states[layout] with { HeldOut = [.. _states[layout].HeldOut, accuracy] };
            }

            layouts = [.. layouts.OrderByDescending(layout => _states[layout].HeldOut[rung]).Take(rungs[rung + 1])];
        }

        return Advanced(layouts[0], share: 1);
    }

    private IRecipeRun Advanced(GateLayout layout, double share)
    {
        _control.Cancellation.ThrowIfCancellationRequested();
        _doing.Layout = layout;
        if (!_runs.TryGetValue(layout, out IRecipeRun? run))
        {
            ulong seed = SeededRandom.Derive(_options.Seed, layout.Depth, layout.SecondDepth ?? 0);
            _states.TryAdd(layout, new RecipeState(layout));
            _runs[layout] = run = _options.Recipe == Recipe.Paper
                ? new PaperRun(_pool, _set, _states[layout], _options, seed, Report)
                : new SearchRun(_pool, _set, _states[layout], Effort(_options, layout, _set.All.Length), seed, Report);
        }

        run.Advance(share);
        return run;
    }

    /// <summary>
    /// The search leaves the Kerr terms out, so its circuits descend once more on the whole model before they are compared.
    /// </summary>
    private Candidate Refined(Candidate found) => _options.Recipe == Recipe.Paper || _set.Calibration.Model.Levels.IsDispersive
        ? found
        : Polish(_set.Rough(Coreset.Of(_set.Fitted, MostPointsToChoose, MostPointsToChoose), found.Layout), found, _ => { });

    private Candidate Choose(IReadOnlyList<Candidate> finalists)
    {
        Candidate[] close = [.. finalists.Where(finalist => finalist.Score >= finalists[0].Score - FinalistMargin)];
        Report(TrainingStage.Finishing);
        return close.Length == 1 ? close[0] : close.MaxBy(HeldOutAccuracy)!;
    }

    /// <summary>Once the choices are made, the held-out points can be learnt from too. The paper's recipe has no such step.</summary>
    /// <returns>Also the photon penalty that it has reached.</returns>
    private (Candidate Candidate, double Penalty) Finish(Candidate chosen)
    {
        (Candidate compressed, double penalty) = _options.PhotonPenalty > 0 ? Compress(chosen) : (chosen, 0);
        if (_options.Recipe == Recipe.Paper)
        {
            return (compressed, penalty);
        }

        Objective objective = _set.Fine(_set.All, chosen.Layout, withDecay: !_options.Lossless);
        _doing.Stage = TrainingStage.Finishing;
        Candidate finished = Polish(objective with { PhotonPenalty = penalty }, compressed, penalty == 0 ? KeepIfBetter : _ => { });
        _polished = _pool.Alone.Score(objective, finished).Candidate;
        Report(TrainingStage.Finishing);
        return (finished, penalty);
    }

    /// <summary>Doubles the penalty up to the one asked for. At full strength from the start, it would flatten the circuit.</summary>
    private (Candidate Candidate, double Penalty) Compress(Candidate chosen)
    {
        Objective fitted = _set.Fine(Coreset.Of(_set.Fitted, MostPointsToCompress, MostPointsToCompress), chosen.Layout);
        Objective heldOut = _set.Fine(_set.HeldOut, chosen.Layout);
        double least = _pool.Alone.Score(heldOut, chosen).Evaluation.Accuracy - (_options.MaxAccuracyLoss ?? 1);
        (Candidate Candidate, double Penalty) kept = (chosen, 0);
        for (int halvings = PenaltySteps - 1; halvings >= 0; halvings--)
        {
            // The paper's loss is 1 − 2 × accuracy.
            double penalty = Math.ScaleB(_options.PhotonPenalty / 2, -halvings);
            Candidate next = Polish(fitted with { PhotonPenalty = penalty }, kept.Candidate, _ => { });
            if (_pool.Alone.Score(heldOut, next).Evaluation.Accuracy < least)
            {
                break;
            }

            kept = (next, penalty);
            _polished = _pool.Alone.Score(fitted, next).Candidate;
            Report(TrainingStage.Compressing);
        }

        return kept;
    }

    private void KeepIfBetter(Candidate candidate) => _polished = _polished?.Score > candidate.Score ? _polished : candidate;

    private Candidate Polish(Objective objective, Candidate candidate, Action<Candidate> improved) => _pool.Alone.Run(
        objective,
        new Ansatz(candidate.Layout, _set.Calibration.Controls.BetaMagnitude),
        _pool.Alone.Score(objective, candidate).Candidate,
        FinalEvaluations,
        FinalTolerance,
        improved);

    private double HeldOutAccuracy(Candidate candidate) => _options.Lossless
        ? _pool.Alone.Score(_set.Fine(_set.HeldOut, candidate.Layout), candidate).Evaluation.Accuracy
        : _set.Response(ToCircuit(candidate), PhysicsModel.Noisy, _set.HeldOut, MostPointsToChoose, _control.Cancellation)
            .Accuracy(_set.Calibration.Model.ProbabilityOfOne);
}
