using System.Numerics;
using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Core.Tests;

public sealed class WeightTests
{
    [Theory]
    [InlineData("alpha_x,alpha_p,label,weight\n1,2,A,0.5\n3,4,B,2\n5,6,B,0\n")]
    [InlineData("Sample Weight;x;p;class\n0,5;1;2;0\n2;3;4;1\n0;5;6;1\n")]
    public void Weights_are_read_and_written_back(string csv)
    {
        Dataset dataset = DatasetFile.Parse(csv, "w.csv");

        Assert.Equal([0.5, 2, 0], dataset.Weights!);
        Assert.Equal("alpha_x,alpha_p,label,weight\n1,2,A,0.5\n3,4,B,2\n5,6,B,0\n", DatasetFile.ToCsv(dataset));
    }

    [Theory]
    [InlineData("1", "-2", "1", "line 5, column weight", "-2")]
    [InlineData("1", "1", "NaN", "line 6, column weight", "NaN")]
    [InlineData("1", "", "1", "line 5, column weight", "empty")]
    [InlineData("0", "0", "0", "line 3, column weight", "class A")]
    [InlineData("1", "0", "0", "line 5, column weight", "class B")]
    public void Bad_weights_are_refused_by_line(string first, string second, string third, string place, string problem) => Expect.Refusal(
        () => DatasetFile.Parse($"A title\nalpha_x,alpha_p,label,weight\n1,2,A,{first}\n\n3,4,B,{second}\n5,6,B,{third}\n", "w.csv"),
        $"w.csv {place}",
        problem);

    [Fact]
    public void Two_columns_of_weights_are_refused() =>
        Expect.Refusal(() => DatasetFile.Parse("x,p,label,weight,weight\n1,2,A,1,2\n3,4,B,1,2\n", "w.csv"), "could each be weight");

    [Fact]
    public void A_weight_gives_the_means_of_a_row_that_is_listed_so_often_at_any_scale() =>
        Gen.Select(Gen.Select(Gen.Int[1, 4], Gen.Int[0, 20]).Array[2, 12], Gen.Int[0, 2]).Hold(
            drawn =>
            {
                ((int Weight, int Ones)[] rows, double scale) = (drawn.Item1, ((double[])[1, 1e-300, 4e307])[drawn.Item2]);
                Dataset weighted = Alternating([.. rows.Select(row => scale * row.Weight)]);
                int[] repeated = [.. rows.SelectMany((row, point) => Enumerable.Repeat(point, row.Weight))];
                int[] ones = [.. rows.Select(row => row.Ones)];

                AccuracyEstimate estimate = AccuracyEstimate.From(Tally(ones), weighted)!;

                AccuracyEstimate listed = AccuracyEstimate.From(
                    Tally([.. repeated.Select(point => ones[point])]), [.. repeated.Select(point => weighted.Labels[point])])!;
                Expect.Close([listed.PA, listed.PB], [estimate.PA, estimate.PB], 1e-12);
                Assert.Equal(listed.Accuracy, weighted.Accuracy([.. ones.Select(count => count / 20.0)]), 1e-12);
            });

    [Fact]
    public void The_errors_of_a_weighted_estimate_are_its_scatter_over_fresh_datasets()
    {
        SeededRandom random = new(1);
        AccuracyEstimate Draw()
        {
            // The heavy points are the ones that read 1 most, so the weighted mean is E[x³] / E[x²] = ¾.
            double[] chances = [.. Enumerable.Range(0, 200).Select(_ => random.NextDouble())];
            PointTally tally = Tally([.. chances.Select(chance => Binomial.Sample(random, chance, 20))]);
            return AccuracyEstimate.From(tally, Alternating([.. chances.Select(chance => chance * chance)]))!;
        }

        AccuracyEstimate[] estimates = [.. Enumerable.Range(0, 1000).Select(_ => Draw())];

        Assert.Equal(0.75, estimates.Average(each => each.PA), 0.003);
        Assert.Equal(1, estimates.Average(each => each.PAError) / estimates.Select(each => each.PA).StandardDeviation(), 0.07);
        Assert.InRange(estimates.Count(each => each.IntervalLow < 0.5 && each.IntervalHigh > 0.5), 930, 970);
    }

    [Fact]
    public void There_is_no_estimate_until_a_point_with_weight_has_shots()
    {
        PointTally tally = new(4);
        tally.Add(0, 20, 3);
        tally.Add(1, 20, 3);

        Assert.Null(AccuracyEstimate.From(tally, Alternating([0, 1, 1, 1])));
    }

    private static Dataset Alternating(double[] weights) =>
        new(new PointSet("points", new Complex[weights.Length]), [.. weights.Select((_, point) => (ClassLabel)(point % 2))], weights);

    private static PointTally Tally(int[] ones)
    {
        PointTally tally = new(ones.Length);
        foreach ((int point, int count) in ones.Index())
        {
            tally.Add(point, 20, count);
        }

        return tally;
    }
}
