using System.Numerics;
using CsCheck;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;

namespace Qcds.Lab.Baselines.Tests;

public class GaussianTests
{
    private static readonly string[] Columns = ["heterodyne", "heterodyne-2.3", "two-mode-1db", "two-mode-3db", "two-mode-5db"];

    /// <summary>The expected accuracies were estimated apart from this code, by Monte Carlo.</summary>
    [Theory]
    [InlineData(1, new[] { 0.961, 0.908, 0.967, 0.976, 0.981 })]
    [InlineData(2, new[] { 0.858, 0.708, 0.893, 0.945, 0.972 })]
    [InlineData(3, new[] { 0.707, 0.576, 0.753, 0.842, 0.915 })]
    [InlineData(3.5, new[] { 0.646, 0.548, 0.690, 0.784, 0.871 })]
    [InlineData(5, new[] { 0.546, 0.527, 0.567, 0.636, 0.730 })]
    public void The_spirals_reach_the_best_possible_accuracies(double winding, double[] expected)
    {
        Study study = Problems.Spiral(winding);
        study = study with { Problem = study.Problem with { Scoring = study.Problem.Scoring.First(8192) } };
        Expect.Close(expected, [.. Columns.Select(study.Accuracy)], 0.015);
    }

    [Theory]
    [InlineData("heterodyne", 0.5)]
    [InlineData("heterodyne-2.3", 1.15)]
    [InlineData("two-mode-10db", 0.05)]
    [InlineData("two-mode-10db-0.8", ((0.5 * 0.64 * 0.1) + (0.5 * 0.2 * 0.8) + (0.5 * 0.2)) / 0.8)]
    [InlineData("squeezed-0db", 0.25)]
    [InlineData("squeezed-4db", 0.25 * 0.398107)]
    public void Two_displacements_are_told_apart_as_the_error_function_says(string protocol, double variance) =>
        Gen.Select(Gen.Double[0.2, 2], Gen.Double[0, Math.Tau], Gen.Double[-20, 20]).Hold(
            drawn =>
            {
                var (distance, angle, centre) = drawn;
                Complex half = Complex.FromPolarCoordinates(distance / 2, angle);
                double accuracy = Problems.Of(Problems.Pair(centre - half, centre + half)).Accuracy(protocol);
                Assert.Equal(Normal.CDF(0, Math.Sqrt(variance), distance / 2), accuracy, 0.005);
            },
            count: 5);

    [Fact]
    public void One_noiseless_quadrature_finds_the_direction_that_solves_a_turned_line()
    {
        Dataset line = SensingTask.Named("line").Draw(2000, 1, TaskSplit.Train);
        Dataset turned =
            new(new PointSet("turned", [.. line.Points.Alphas.Select(alpha => alpha * Complex.FromPolarCoordinates(1, 1.1))]), line.Labels);
        Outcome outcome = Problems.Of(turned).Evaluate("squeezed");
        Assert.Equal(1.1, outcome.Settings["angle"], 0.01);
        Assert.InRange(outcome.Score.Accuracy, 0.995, 1);
    }

    [Fact]
    public void Each_class_weighs_the_same_whatever_its_size()
    {
        Dataset lopsided = new(
            new PointSet("lopsided", [.. Enumerable.Repeat(Complex.Zero, 500), .. Enumerable.Repeat(Complex.One, 4)]),
            [.. Enumerable.Repeat(ClassLabel.A, 500), .. Enumerable.Repeat(ClassLabel.B, 4)]);
        Assert.Equal(Normal.CDF(0, Math.Sqrt(0.5), 0.5), Problems.Of(lopsided).Accuracy("heterodyne"), 0.005);
    }

    [Fact]
    public void A_stray_point_does_not_weaken_the_rule()
    {
        Study study = Problems.Spiral(2);
        Dataset few = study.Training.First(2000);
        Dataset strayed = new(new PointSet("strayed", [.. few.Points.Alphas, 1e6]), [.. few.Labels, ClassLabel.A]);
        Assert.Equal(
            0.858,
            (study with { Problem = study.Problem with { Training = strayed, Scoring = study.Problem.Played } }).Accuracy("heterodyne"),
            0.015);
    }

    [Fact]
    public void Few_training_points_are_smoothed_into_a_rule_for_a_sharp_sensor()
    {
        SensingTask radial = SensingTask.Named("radial");
        Problem problem = Problem.Of(radial.Draw(200, 1, TaskSplit.Train), 1, radial.Draw(1000, 1, TaskSplit.Test));
        Assert.InRange((Problems.Of(radial) with { Problem = problem }).Accuracy("two-mode-30db"), 0.93, 1);
    }

    [Theory]
    [InlineData("two-mode-1db", 0.01)]
    [InlineData("two-mode-3db", 0.12)]
    [InlineData("two-mode-5db", 0.37)]
    [InlineData("squeezed-4db", 0.23)]
    [InlineData("gkp-superconducting", 3.6)]
    public void Probe_photons_are_those_of_the_papers_table(string protocol, double photons) =>
        Assert.Equal(photons, Problems.Of(Problems.Pair(0, 1)).Evaluate(protocol).Resources.ProbePhotons!.Value, 0.01);
}
