using System.Text.Json;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Tests;

public sealed class StopAndResumeTests
{
    private static readonly DeviceParameters Device = new();
    private static readonly Dataset Loose = SensingTask.Named("spiral", winding: 2, radius: 7.2).Draw(24, seed: 1, TaskSplit.Train);
    private static readonly TrainingOptions Quick = new(4) { Evaluations = 1500, Seed = 1, Threads = 1 };

    [Fact]
    public void Cancelling_keeps_the_best_so_far_and_evaluates_nothing_more()
    {
        (TrainingResult result, TrainingProgress last) = Cancelled(Quick with { Evaluations = int.MaxValue }, Timeout.InfiniteTimeSpan);

        Assert.True(result.WasCancelled);
        Assert.Equal(last.Evaluations, result.Evaluations);
        Assert.Equal(last.Accuracy!.Value, result.Record.PulseAccuracy, 0.05);
        Assert.InRange(result.Record.PredictedAccuracy, 0.6, result.Record.PulseAccuracy);
    }

    [Fact]
    public void Figures_for_which_there_was_no_time_are_null_in_the_circuit_file()
    {
        string json = CircuitFile.ToJson(Cancelled(Quick, TimeSpan.Zero).Result.Circuit);

        Expect.Mentions(json, "\"predicted_accuracy\": null", "\"pulse_accuracy\": null");
        Assert.Equal((double.NaN, Device), CircuitFile.Parse(json, "cut short").Training is { } record
            ? (record.PredictedAccuracy, record.Calibration)
            : default);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cancelling_before_the_start_gives_a_circuit_at_no_cost_even_at_depth_200(bool paper)
    {
        TrainingOptions options = new(new DepthRange(199, 200)) { Recipe = paper ? Recipe.Paper : Recipe.Default };

        TrainingResult result = Trainer.Train(Loose, Device, options, new() { Cancellation = new CancellationToken(true) });

        Assert.Equal((199, 0, double.NaN), (result.Circuit.Depth, result.Checkpoint.Evaluations, result.Record.PulseAccuracy));
    }

    [Fact]
    public void An_evaluation_stops_before_its_next_block_of_points()
    {
        using CancellationTokenSource cancel = new();
        GateLayout layout = new(2);
        PulseModel model = new(WeightedPoint.Of(Loose), Device, 1e-4);
        IEvaluator evaluator = new AdjointEngine().Evaluator(model, layout, levels: 8, threads: 1, cancel.Token);
        double[] excited = [.. Enumerable.Repeat(-1.0, Loose.Count)];

        cancel.Cancel();

        Assert.Throws<OperationCanceledException>(() => evaluator.Evaluate(new double[layout.Length], [], excited: excited));
        Assert.All(excited, untouched => Assert.Equal(-1, untouched));
        Assert.Throws<OperationCanceledException>(() => model.Dispersive.At(11, cancel.Token));
    }

    [Theory]
    [InlineData(4, 4)]
    [InlineData(2, 4)]
    public void A_training_resumed_from_any_report_ends_with_the_same_circuit(int least, int most)
    {
        TrainingOptions options = Quick with { Depth = new DepthRange(least, most), Lossless = true };
        List<TrainingCheckpoint> checkpoints = [];
        TrainingResult whole = Trainer.Train(Loose, Device, options, new() { Progress = progress => checkpoints.Add(progress.Checkpoint) });

        foreach (int report in (int[])[0, checkpoints.Count / 2, checkpoints.Count - 1])
        {
            TrainingCheckpoint stored = JsonSerializer.Deserialize<TrainingCheckpoint>(JsonSerializer.Serialize(checkpoints[report]))!;
            TrainingResult resumed = Trainer.Train(Loose, Device, options, new() { ResumeFrom = stored });

            Assert.Equal(CircuitFile.ToJson(whole.Circuit), CircuitFile.ToJson(resumed.Circuit));
            Assert.Equal(whole.Layouts, resumed.Layouts);
            Assert.InRange(resumed.Evaluations, whole.Evaluations, 1.3 * whole.Evaluations);
        }
    }

    [Fact]
    public void The_papers_recipe_goes_on_with_the_epochs_that_are_left()
    {
        TrainingOptions options = new(3) { Recipe = Recipe.Paper, Restarts = 3, Epochs = 120, Seed = 1, Lossless = true, Threads = 1 };
        TrainingResult first = Cancelled(options, Timeout.InfiniteTimeSpan).Result;

        TrainingResult resumed = Trainer.Train(Loose, Device, options, new() { ResumeFrom = first.Checkpoint });

        Assert.InRange(first.Evaluations, 1, 359);
        Assert.Equal(360, resumed.Evaluations);
        Assert.True(resumed.Record.PulseAccuracy > first.Record.PulseAccuracy);
    }

    [Fact]
    public void A_long_round_goes_on_from_where_its_descents_stood()
    {
        // At depth 100 a round counts as long after 100 evaluations.
        Dataset two = SensingTask.Named("line", scale: 0.01).Draw(2, seed: 1, TaskSplit.Train);
        TrainingSet set = new(two, Device, uncertainty: null, holdOut: false, seed: 1);
        RecipeState After(int evaluations, RecipeState from)
        {
            using CancellationTokenSource cancel = new();
            Bowl bowl = new(() => (--evaluations == 0 ? cancel : null)?.Cancel());
            DescentPool pool = new(bowl, threads: 1, new EvaluationCounter(earlier: 0, () => { }), cancel.Token);
            SearchRun run = new(pool, set, from, budget: 1000, seed: 1, _ => { });
            Assert.ThrowsAny<OperationCanceledException>(() => run.Advance(1));
            return run.State;
        }

        RecipeState early = After(5, new RecipeState(new GateLayout(100)));
        RecipeState late = After(105, new RecipeState(new GateLayout(100)));
        RecipeState resumed = After(1, late);

        Assert.Equal((0, 0, 0), (early.Round, early.Spent, early.Unfinished.Count));
        Assert.Equal((1, 105), (late.Round, late.Spent));
        Assert.NotEmpty(late.Unfinished);
        Assert.True(late.Unfinished[0].Candidate.Score > 0.99);
        Assert.Equal(late.Unfinished, resumed.Unfinished);
    }

    [Fact]
    public void At_another_calibration_the_circuits_are_kept_and_scored_anew()
    {
        TrainingOptions options = Quick with { Lossless = true };
        TrainingResult whole = Trainer.Train(Loose, Device, options);
        DeviceParameters moved = Device.WithModel(model => model with { CrossKerrHz = 14_500 });

        TrainingResult resumed = Trainer.Train(Loose, moved, options, new() { ResumeFrom = whole.Checkpoint.ForAnotherCalibration() });

        Assert.Equal(whole.Record.PulseAccuracy, resumed.Record.PulseAccuracy, 0.02);
        Assert.InRange(resumed.Evaluations - whole.Evaluations, 1, whole.Evaluations / 2);
    }

    /// <summary>Cancels at the first report with an accuracy.</summary>
    private static (TrainingResult Result, TrainingProgress Last) Cancelled(TrainingOptions options, TimeSpan grace)
    {
        using CancellationTokenSource cancel = new();
        TrainingProgress? last = null;
        void Cancel(TrainingProgress progress) => ((last = progress).Accuracy is null ? null : cancel)?.Cancel();
        return (Trainer.Train(Loose, Device, options, new() { Progress = Cancel, Cancellation = cancel.Token, Grace = grace }), last!);
    }

    /// <summary>A smooth score with its top of 1 where every phase is 0, at next to no cost for any depth.</summary>
    private sealed class Bowl(Action descended) : IEngine, IEvaluator
    {
        public bool HasOwnThreads => false;

        public IEvaluator Evaluator(PulseModel model, GateLayout layout, int levels, int threads, CancellationToken cancellation) => this;

        public Evaluation Evaluate(ReadOnlySpan<double> gates, Span<double> gradient, double photonPenalty = 0, double[]? excited = null)
        {
            double sum = 0;
            for (int gate = 0; gate < gates.Length; gate++)
            {
                sum += Math.Cos(gates[gate]) / gates.Length;
                if (!gradient.IsEmpty)
                {
                    gradient[gate] = -Math.Sin(gates[gate]) / gates.Length;
                }
            }

            (gradient.IsEmpty ? null : descended)?.Invoke();
            return new Evaluation(sum, 0, 0);
        }
    }
}
