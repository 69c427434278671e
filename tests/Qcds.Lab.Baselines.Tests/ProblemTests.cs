using CsCheck;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines.Tests;

public class ProblemTests
{
    private static readonly SensingTask Spiral = SensingTask.Named("spiral", 2);

    private static readonly string[] NameParts =
        ["two-mode", "snap", "c", "heterodyne", "squeezed", "-", "-", "db", "3", "0.5", ".", "1e9", "\n", "٣"];

    [Fact]
    public void A_dataset_is_parted_with_no_point_lost_or_shared()
    {
        Dataset dataset = Spiral.Draw(100, 1, TaskSplit.Train);
        Problem problem = Problem.Of(dataset, seed: 1);
        Assert.Equal((75, 25), (problem.Training.SmallerClassSize(), problem.Scoring.SmallerClassSize()));
        Assert.Equal(
            dataset.Points.Alphas.Zip(dataset.Labels).ToHashSet(),
            [.. problem.Training.Points.Alphas.Zip(problem.Training.Labels), .. problem.Scoring.Points.Alphas.Zip(problem.Scoring.Labels)]);
    }

    [Fact]
    public void Weights_count_in_a_score_and_survive_every_sample()
    {
        // One point of class B, the last, outweighs all the others three to one.
        Dataset plain = Spiral.Draw(100, 1, TaskSplit.Train);
        Dataset weighted = new(plain.Points, plain.Labels, [.. Enumerable.Range(0, 200).Select(point => point == 199 ? 148.5 : 0.5)]);
        double Accuracy(Dataset dataset) => Score.Of(dataset, alpha => alpha == plain.Points.Alphas[199] ? 1 : 0).Accuracy;

        Assert.Equal(0.875, Accuracy(weighted), 1e-12);
        Assert.Equal(0.875, Accuracy(weighted.First(20)), 1e-12);
        Assert.Equal(0.875, Accuracy(Problem.Of(weighted, 1, plain).Training), 1e-12);
        Assert.Equal(weighted.Weights, weighted.Shifted(1).Weights);
        Expect.Mentions(Problem.Of(weighted, 1, plain).Doubts().First(), "worth only 2 points");
    }

    [Fact]
    public void Too_few_points_are_refused() =>
        Expect.Refusal(() => Problem.Of(Spiral.Draw(5, 1, TaskSplit.Train), 1), "has 5 points", "needs 6");

    [Fact]
    public void Doubts_name_what_would_distort_the_advantage()
    {
        Dataset training = Spiral.Draw(2000, 1, TaskSplit.Train);
        Dataset test = Spiral.Draw(300, 1, TaskSplit.Test);
        Assert.Empty(Problem.Of(training, 1, test).Doubts());
        Expect.Mentions(Assert.Single(Problem.Of(training.First(256), 1, test).Doubts()), "only 256 points a class");
        Expect.Mentions(Assert.Single(Problem.Of(training, 1, training.First(500)).Doubts()), "1,000 of the scoring points");
        Expect.Mentions(
            Assert.Single(Problem.Of(SensingTask.Named("spiral", 3), 1, test).Doubts()), "does not look like a draw from spiral W=3");
    }

    [Fact]
    public void The_error_of_a_score_is_the_scatter_between_samples()
    {
        Score[] scores = [.. Enumerable.Range(0, 200).Select(seed =>
            Score.Of(Spiral.Draw(50, (ulong)seed, TaskSplit.Test), alpha => alpha.Real > 0 ? 0.9 : 0.2))];
        double scatter = MathNet.Numerics.Statistics.Statistics.StandardDeviation(scores.Select(score => score.Accuracy));
        Assert.Equal(1, scores.Average(score => score.Error) / scatter, 0.15);
    }

    [Theory]
    [InlineData("heterodyne-0.5", "noise photons", "1 to 10000")]
    [InlineData("two-mode-3db-1.2", "efficiency", "1.2")]
    [InlineData("squeezed-99db", "squeezing", "60")]
    [InlineData("snap-0", "controlled levels", "0")]
    [InlineData("homodyne", "\"homodyne\" is not a protocol", "two-mode-3db")]
    public void A_wrong_name_is_refused_with_its_limit(string name, string first, string second) =>
        Expect.Refusal(() => ProtocolCatalog.Named([name]), first, second);

    [Fact]
    public void Any_name_is_a_protocol_of_that_name_or_is_refused() =>
        Gen.Int[0, NameParts.Length - 1].Select(index => NameParts[index]).Array[1, 6].Hold(
            parts =>
            {
                string name = string.Concat(parts);
                Exception? refusal = Record.Exception(() => Assert.Equal(name, ProtocolCatalog.Named(name).Name));
                Assert.True(refusal is null or BadInputException, $"{refusal}");
            },
            count: 2000);
}
