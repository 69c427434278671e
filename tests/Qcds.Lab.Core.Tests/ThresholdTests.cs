using System.Numerics;
using CsCheck;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Core.Tests;

public sealed class ThresholdTests
{
    /// <summary>Blobs of width 1 at 10 and 16, with 3% of g and 8% of e in the other one, cut off-centre: Q(2) = 0.02275.</summary>
    private static readonly DeviceParameters Measured = DeviceKey.FromValues(new Dictionary<string, double>
    {
        ["readout_threshold_volts"] = 12,
        ["readout_fidelity_g"] = 0.97 * (1 - 0.02275),
        ["readout_fidelity_e"] = 0.92 + (0.08 * 0.02275),
        ["readout_midpoint_volts"] = 13,
        ["readout_separation_volts"] = 6,
        ["readout_blob_width_volts"] = 1,
    });

    [Fact]
    public void The_threshold_for_a_rate_follows_from_the_measured_blobs()
    {
        // A tenth of class A is in e, so 0.119 of its shots land in the upper blob, and the middle of that blob passes half of them.
        DeviceModel moved = new FalseAlarmTarget(0.119 / 2, ExcitedA: 0.1).Applied(Measured).Model;

        Expect.Close([16, 1 - 0.015, 0.46], [moved.ReadoutThresholdVolts, moved.ReadoutFidelityG, moved.ReadoutFidelityE], 1e-3);
    }

    [Fact]
    public void Any_rate_is_met_on_any_readout() =>
        Gen.Select(Gen.Double[1e-6, 0.99], Gen.Double[0, 1], Gen.Double[0.5, 1], Gen.Double[0.5, 1]).Hold(drawn =>
        {
            (double rate, double excited, double ofG, double ofE) = drawn;
            DeviceParameters device = new(new DeviceModel { ReadoutFidelityG = ofG, ReadoutFidelityE = ofE });

            Assert.Equal(rate, new FalseAlarmTarget(rate, excited).Applied(device).Model.ProbabilityOfOne(excited), 1e-8);
        });

    [Fact]
    public void A_readout_whose_blobs_are_not_known_is_in_doubt()
    {
        FalseAlarmTarget target = new(0.1, 0.2);

        Assert.Null(target.Doubt("x", Measured));
        Assert.Null(target.Doubt("x", new DeviceParameters()));
        Expect.Mentions(target.Doubt("x", new DeviceParameters(Measured.Model))!, "qcds calibrate readout");
        Assert.NotNull(target.Doubt("x", Measured.WithModel(model => model with { ReadoutThresholdVolts = 3 })));
    }

    [Fact]
    public void A_run_breaches_a_rate_only_beyond_its_errors()
    {
        FalseAlarmTarget target = new(0.1, 0.2);
        AccuracyEstimate run = new(0.7, 0.01, PA: 0.14, PAError: 0.01, 0.54, 0.01, 0.68, 0.72);

        Expect.Mentions(target.Breach(run)!, "0.140 ± 0.010", "above the 0.1");
        Assert.Null(target.Breach(run with { PAError = 0.02 }));
    }

    [Fact]
    public void Each_point_of_the_roc_curve_is_what_its_threshold_counts() => Gen.Select(Gen.ULong, Gen.Double[0, 0.99]).Hold(
        drawn =>
        {
            (SeededRandom random, double rate) = (new(drawn.Item1), drawn.Item2);
            ClassLabel[] labels = [ClassLabel.A, ClassLabel.B, ClassLabel.A, ClassLabel.B];
            Dataset dataset = new(new PointSet("four", new Complex[4]), labels, [1, 0, 3, 2]);
            IqShot Shot() => new((float)Math.Round(random.NextGaussian(), 1), 0.5f);
            IqShot[][] shots = [.. Enumerable.Range(1, 4).Select(point => Enumerable.Range(0, 10 * point).Select(_ => Shot()).ToArray())];
            RocCurve curve = new(dataset, [10, 20, 30, 40], new Discriminator(0.3, 0.1));
            Array.ForEach([0, 1, 2, 3], point => curve.Add(point, shots[point]));

            RocPoint[] points = curve.Points();

            Assert.All(points, point =>
            {
                Discriminator moved = new(0.3, point.ThresholdVolts);
                double[] ones = [.. shots.Select(each => (double)moved.CountOnes(each) / each.Length)];
                Expect.Close([(ones[0] + (3 * ones[2])) / 4, ones[3]], [point.PA, point.PB], 1e-12);
            });
            Assert.Equal(shots.SelectMany(each => each).Distinct().Count() + 1, points.Length);
            Assert.Equal(points.Where(point => point.PA <= rate).Max(point => point.PB), curve.At(rate)!.Value.PB);
        },
        count: 30);
}
