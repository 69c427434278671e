using CsCheck;
using MathNet.Numerics.Distributions;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Models;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Training.Tuning;

namespace Qcds.Lab.Training.Tests;

public sealed class TuningTests
{
    private static readonly ClassLabel[] Labels = [.. Enumerable.Range(0, 50).Select(point => point < 10 ? ClassLabel.A : ClassLabel.B)];

    private static readonly Dataset Points = new(new PointSet("points", new System.Numerics.Complex[Labels.Length]), Labels);

    /// <summary>A peak whose curvatures are 0.5 along (1, 1, 0)/√2 and 0.05 along (1, −1, 0)/√2. The third knob is idle.</summary>
    private static Func<double[], double> PeakAt(double first, double second) => x =>
        0.4 * Math.Exp(-((0.5 * Math.Pow(x[0] - first + x[1] - second, 2)) + (0.05 * Math.Pow(x[0] - first - x[1] + second, 2))) / 4);

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    public void The_curvature_of_a_gaussian_peak_is_found_from_its_top_and_from_its_flank(double offset)
    {
        PrincipalDirection[] directions = Curvature.Of(PeakAt(offset, 0), knobs: 3);

        Expect.Close([0.5, 0.05], [.. directions.Select(direction => direction.Curvature)], 1e-9);
        Expect.Close([0.5, -0.5], [.. directions.Select(direction => direction.Knobs[0] * direction.Knobs[1])], 1e-9);
    }

    [Fact]
    public void Points_are_played_and_counted_by_their_weights()
    {
        // The first point of class A is always called B. It has 9 of the class's 17 parts of weight, and the second has none.
        Dataset weighted = new(Points.Points, Labels, [9, 0, .. Labels[2..].Select(_ => 1.0)]);
        Tuner tuner = new(weighted, knobs: 3, [], ShotBudget.For(50_000, directions: 0, mostPoints: 200), seed: 1);

        while (tuner.Next is { } trial)
        {
            Assert.DoesNotContain(1, trial.Points);
            tuner.Record([.. trial.Points.Select(point => point == 0 || Labels[point] == ClassLabel.B ? ShotBudget.ShotsPerPoint : 0)]);
        }

        Assert.Equal(1 - (9.0 / 17 / 2), tuner.Measurements[^1].Accuracy, 0.005);
    }

    [Fact]
    public void A_trial_that_is_announced_ahead_is_the_one_asked_for_and_most_are()
    {
        Tuner tuner = new(Points, knobs: 3, Curvature.Of(PeakAt(0, 0), knobs: 3), ShotBudget.For(50_000, 2, mostPoints: 20), seed: 1);
        int announced = 0;

        while (tuner.Next is { } trial)
        {
            Trial? following = tuner.AfterNext;
            tuner.Record([.. trial.Points.Select(point => point % ShotBudget.ShotsPerPoint)]);
            Assert.Same(following ?? tuner.Next, tuner.Next);
            announced += following is null ? 0 : 1;
        }

        Assert.InRange(announced, tuner.BatchesDone / 2, tuner.BatchesDone - 1);
    }

    [Fact]
    public void A_hidden_peak_is_found_from_counts_alone()
    {
        Func<double[], double> device = PeakAt(2.5, -0.5);

        TuningMeasurement result = Tune(device, 50_000, seed: 1)[^1];

        Assert.InRange(device(result.Setting), 0.395, 0.4);
        Assert.Equal(0.5 + device(result.Setting), result.Accuracy, 3 * result.Error);
    }

    /// <summary>The probes' slope leads away from a narrow peak that no model has, on which the given protocol already stands.</summary>
    [Fact]
    public void A_candidate_that_is_worse_is_dropped()
    {
        IReadOnlyList<TuningMeasurement> measured = Tune(x => x.All(turn => turn == 0) ? 0.42 : PeakAt(1, 1)(x), 50_000, seed: 1);

        Assert.NotEqual(0, measured.Single(each => each.Stage == TuningStage.Candidate).Setting[0]);
        Assert.Equal([0, 0, 0], measured[^1].Setting);
    }

    [Fact]
    public void With_few_shots_at_the_peak_the_result_is_seldom_moved_and_its_report_is_unbiased()
    {
        TuningMeasurement[] results = [.. Enumerable.Range(0, 200).Select(seed => Tune(PeakAt(0, 0), 4000, (ulong)seed)[^1])];

        Assert.InRange(results.Count(result => result.Setting.Any(turn => turn != 0)), 0, 10);
        Assert.Equal(0, results.Average(result => result.Accuracy - 0.5 - PeakAt(0, 0)(result.Setting)), 0.003);
    }

    [Fact]
    public void Any_budget_is_kept_and_leaves_shots_for_every_stage() =>
        Gen.OneOf(Gen.Int[ShotBudget.LeastShots, 20_000], Gen.Int[20_000, ShotBudget.MostShots]).Select(Gen.Int[0, 6], Gen.Int[2, 1000])
            .Hold(given =>
            {
                ShotBudget budget = ShotBudget.For(given.Item1, given.Item2, given.Item3);

                Assert.InRange(budget.Shots, given.Item2 == 0 ? 1 : 0.9 * given.Item1, given.Item1);
                Assert.InRange(budget.Points, 2, given.Item3);
                Assert.Equal(given.Item2 > 0, budget.Rounds * budget.Directions * budget.ProbeBatches * budget.CheckBatches > 0);
                Assert.True(budget.ReportBatches > 0);
            });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void However_far_the_knobs_turn_the_file_reads_back_and_stays_within_full_scale(bool shaped)
    {
        Circuit given = shaped ? ShapedReference.Protocol : Repository.ExampleCircuit;
        SeededRandom random = new(1);
        for (int trial = 0; trial < 8; trial++)
        {
            Circuit bent = Knobs.Bend(given, [.. Knobs.Of(given).Select(_ => 4 * random.NextGaussian())], ShapedReference.Device);

            Circuit read = CircuitFile.Parse(CircuitFile.ToJson(bent), "bent");
            Assert.Equal(shaped, read.Drives is not null);
            CircuitCompiler.Check(read, ShapedReference.Device);
            Assert.InRange(read.Drives is { } drives ? DriveReach.Of(drives).FinalDisplacement : 0, 0, DriveReach.MostFinalDisplacement);
        }
    }

    /// <summary>On the built-in device the example's |β| of 0.24 takes nearly all of full scale.</summary>
    [Theory]
    [InlineData(2, true)]
    [InlineData(-2, false)]
    public void Gates_that_would_need_more_than_full_scale_say_so(double betaMisses, bool isHeldBack) =>
        Assert.Equal(
            isHeldBack, Knobs.Obstacle(Repository.ExampleCircuit, [betaMisses, .. new double[7]], new DeviceParameters()) is not null);

    /// <summary>The knob is turned by the device's miss, in the knob's own unit, and brings back most of the believed response.</summary>
    [Theory]
    [InlineData("displacement_scale", 24.2 * 0.985, "displacement_scale", 0.015)]
    [InlineData("pi_amplitude", 0.515, "rabi_scale", 0.03)]
    [InlineData("oscillator_delay_ns", 3, "qubit_delay_ns", 3)]
    [InlineData("qubit_frequency_hz", 7.309e9 + 40e3, "qubit_detuning_hz", 40e3)]
    [InlineData("oscillator_frequency_hz", 6.072e9 + 5e3, "oscillator_detuning_hz", 5e3)]
    [InlineData("cross_kerr_hz", 13_800 * 1.03, "cross_kerr_share", 0.03)]
    [InlineData("oscillator_kerr_hz", 8, "oscillator_kerr_hz", 3)]
    public void Each_knob_undoes_the_miss_that_it_is_named_for(string key, double truth, string knob, double turn)
    {
        (Circuit given, DeviceParameters belief) = (ShapedReference.Protocol, ShapedReference.Device);
        DeviceModel device = DeviceKey.All.Single(each => each.Name == key).With(belief, truth).Model;
        PointSet points = Repository.ExamplePoints(32).Points;
        double[] Excited(Circuit circuit, DeviceModel on) =>
            ProgramModel.Lossless(CircuitCompiler.Compile(circuit, points, belief, new PulseSettings()).Program, on);
        double[] believed = Excited(given, belief.Model);
        double Miss(Circuit circuit) => Excited(circuit, device).Zip(believed, (a, b) => Math.Abs(a - b)).Average();

        Circuit bent = Knobs.Bend(given, [.. Knobs.Of(given).Select(each => each.Name == knob ? turn / each.TypicalMiss : 0)], belief);

        Assert.InRange(Miss(bent) / Miss(given), 0, 0.5);
    }

    private static IReadOnlyList<TuningMeasurement> Tune(Func<double[], double> contrast, int maxShots, ulong seed)
    {
        PrincipalDirection[] directions = Curvature.Of(PeakAt(0, 0), knobs: 3);
        ShotBudget budget = ShotBudget.For(maxShots, directions.Length, mostPoints: 200);
        (Tuner tuner, SeededRandom random) = (new(Points, knobs: 3, directions, budget, seed), new(seed + 1000));
        while (tuner.Next is { } trial)
        {
            double ChanceOfOne(int point) => 0.5 + (contrast(trial.Setting) * (Labels[point] == ClassLabel.B ? 1 : -1));
            tuner.Record([.. trial.Points.Select(point => Binomial.Sample(random, ChanceOfOne(point), ShotBudget.ShotsPerPoint))]);
        }

        Assert.Equal(budget.Shots, tuner.BatchesDone * budget.BatchShots);
        Assert.Equal(Enumerable.Range(0, tuner.BatchesDone), tuner.Measurements.SelectMany(each => each.Batches).Order());
        return tuner.Measurements;
    }
}
