using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Ramsey;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Tests;

public class FittingTests
{
    [Fact]
    public void Errors_match_the_scatter_even_with_few_counts_near_zero()
    {
        SeededRandom random = new(1);
        DecayPoint[] points = [.. Enumerable.Range(0, 32).Select(i => new DecayPoint(i / 2 * 6, i % 2))];
        double[] pulls = [.. Enumerable.Range(0, 300).Select(_ =>
        {
            Observation Draw(DecayPoint point) =>
                new(
                    Binomial.Sample(
                        random, 0.01 + (0.98 * Math.Abs(1 - point.Ending - Math.Exp(-(point.DelayUs + 0.125) / 30))), 100) / 100.0,
                    100);
            Measured found = new T1Routine().FitScan(new(points, [.. points.Select(Draw)])).Values[FitKeys.T1];
            return (found.Value - 30) / found.Error;
        })];
        Assert.Equal(0, pulls.Mean(), 0.2);
        Assert.Equal(1, pulls.StandardDeviation(), 0.15);
    }

    [Theory]
    [InlineData(1e-6, 3.0)]
    [InlineData(500, -1.2)]
    public void Blobs_are_found_at_any_scale_with_decay_during_the_readout_and_a_glitch(double volts, double angle)
    {
        SeededRandom random = new(2);
        IqShot Shot(double along)
        {
            (double x, double y) = (volts * (along + random.NextGaussian()), volts * (30 + random.NextGaussian()));
            return new((float)((x * Math.Cos(angle)) - (y * Math.Sin(angle))), (float)((x * Math.Sin(angle)) + (y * Math.Cos(angle))));
        }

        IqShot[] ground = [.. Enumerable.Range(0, 4000).Select(i => Shot(i % 50 == 0 ? 16 : 10))];
        IqShot[] excited = [Shot(90), .. Enumerable.Range(0, 4000).Select(i => Shot(i % 10 == 0 ? 10 + (6 * random.NextDouble()) : 16))];
        RoutineResult result = BlobFit.Fit(ground, excited);

        double found = result.Values[Keys.ReadoutAngle].Value;
        Assert.Equal(angle, found, 3 * result.Values[Keys.ReadoutAngle].Error);

        // The densities cross where 0.98 φ(x) = 0.88 φ(6 − x) + Φ(x) / 60, with x from the centre of g.
        const double Crossing = 12.5;
        Measured threshold = result.Values[Keys.ReadoutThreshold].Times(1 / volts);
        Assert.Equal((Crossing * Math.Cos(found - angle)) + (30 * Math.Sin(found - angle)), threshold.Value, 3 * threshold.Error);
        string[] blobs = [Keys.ReadoutMidpoint, Keys.ReadoutSeparation, Keys.ReadoutBlobWidth];
        Expect.Close(
            [(13 * Math.Cos(found - angle)) + (30 * Math.Sin(found - angle)), 6, 1],
            [.. blobs.Select(key => result.Values[key].Value / volts)],
            0.08);
    }

    [Fact]
    public void Noise_of_any_kind_is_rejected_and_never_throws() => Gen.Select(Gen.Int[1, 40], Gen.Int[1, 4], Gen.ULong).Hold(
        noise =>
        {
            (int rows, int amplitudes, ulong seed) = noise;
            SeededRandom random = new(seed);
            Scan<RamseyPoint> scan = new(
                [.. Enumerable.Range(0, rows).Select(_ => new RamseyPoint(random.Next(amplitudes) / 4.0, random.Next(20) / 10.0, 1e6))],
                [.. Enumerable.Range(0, rows).Select(_ => new Observation(random.Next(1001) / 1000.0, 1000))]);
            Assert.False(CrossKerrFit.Fit(scan, new DeviceParameters()).Result.IsAccepted());
        },
        count: 12);

    [Fact]
    public void The_gap_is_the_shortest_from_ten_nanoseconds_that_leaves_half_a_percent_of_headroom() =>
        Gen.Select(Gen.Double[5e3, 20e3], Gen.Double[12, 30]).Hold(
            believed =>
            {
                (double crossKerrHz, double scale) = believed;
                DeviceParameters device = new(new DeviceModel { CrossKerrHz = crossKerrHz, DisplacementScale = scale });
                double gapNs = EcdGapRoutine.Choose(device).Values[Keys.EcdGap].Value;

                // |r| = |β| / (2χτ), and a full-scale push gives s times the ratio of the two envelopes' areas.
                double Share(double nanoseconds) =>
                    0.24 / (2 * Math.Tau * crossKerrHz * (55 + nanoseconds) * 1e-9) / (scale * 47.331 / 53.525);
                Assert.Equal(new GateSet(device.WithControls(c => c with { EcdGapNs = gapNs })).GapSamples, gapNs * 2.4, 1e-9);
                Assert.InRange(Share(gapNs), 0, 0.99505);
                Assert.True(gapNs == 10 || (gapNs > 10 && Share(gapNs - (1 / 2.4)) > 0.99495));
            });

    [Fact]
    public void Lifetimes_stay_physical_whatever_is_measured() => Gen.Select(
        Gen.Int[0, 2], Gen.Double[1, 100], Gen.Double[0.1, 20]).Array[1, 6].Hold(
        measurements =>
        {
            CalibrationState state = CalibrationState.Unmeasured(new DeviceParameters());
            string[] keys = [Keys.T1, Keys.T2Echo, Keys.T2Ramsey];
            foreach ((int key, double value, double error) in measurements)
            {
                List<string> notes = [];
                state = state.After(
                    new T1Routine(), new RoutineResult().WithValue(keys[key], new(value, error)), default, LabSettings.None, notes);
                Assert.InRange(state.Device.Model.T2EchoUs, state.Device.Model.T2RamseyUs, 2 * state.Device.Model.T1Us);
                Assert.True(DeviceKey.ToValues(state.Device)[keys[key]] == value || notes.Count > 0);
            }
        });
}
