using System.Numerics;
using CsCheck;
using Qcds.Lab.Baselines.Bounds;
using Qcds.Lab.Baselines.Gaussian;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Tests;

public class HelstromTests
{
    private static Dataset Small(string task) =>
        SensingTask.Named(task, task == "spiral" ? 1.5 : null, radius: 2.5).Draw(1000, 1, TaskSplit.Train);

    [Fact]
    public void Two_coherent_states_give_the_closed_form() =>
        Gen.Select(Gen.Double[0.05, 2], Gen.Double[0, Math.Tau], Gen.Double[-6, 6]).Hold(
        drawn =>
        {
            var (distance, angle, centre) = drawn;
            Assert.Equal(
                (1 + Math.Sqrt(1 - Math.Exp(-distance * distance))) / 2,
                Problems.Of(Problems.Pair(centre, centre + Complex.FromPolarCoordinates(distance, angle))).Accuracy("helstrom-vacuum"),
                1e-4);
        },
        count: 8);

    [Fact]
    public void A_one_photon_probe_gives_the_laguerre_overlap_and_its_measurement_reaches_the_bound()
    {
        Dataset pair = Problems.Pair(new Complex(1, 2), new Complex(1.3, 2.4));
        Helstrom bound = new(WeightedPoint.Of(pair), [0, 1]);
        double overlap = Math.Exp(-0.25 / 2) * (1 - 0.25);
        Assert.Equal((1 + Math.Sqrt(1 - (overlap * overlap))) / 2, bound.Accuracy, 1e-4);
        Assert.Equal(bound.Accuracy, pair.Accuracy(bound.ProbabilityOfB(pair.Points.Alphas)), 1e-4);
    }

    [Fact]
    public void An_optimised_probe_tells_a_weak_displacement_that_the_vacuum_cannot()
    {
        // A cat of 3 photons is already orthogonal to its displaced self.
        Study study = Problems.Of(Problems.Pair(0, 0.45));
        Assert.InRange(study.Accuracy("helstrom-vacuum"), 0.71, 0.72);
        Assert.InRange(study.Accuracy("helstrom-optimised"), 0.995, 1);
    }

    [Theory]
    [InlineData("spiral")]
    [InlineData("rings")]
    [InlineData("line")]
    [InlineData("point")]
    public void No_single_mode_sensor_exceeds_the_bound_for_its_probe(string task)
    {
        Study study = Problems.Of(Small(task));
        double Bound(Complex[] probe) => new Helstrom(WeightedPoint.Of(study.Training), probe).Accuracy;
        Assert.InRange(study.Accuracy("heterodyne"), 0.52, Bound([1]));
        Assert.InRange(study.Accuracy("squeezed-0db"), 0.52, Bound([1]));
        Outcome squeezed = study.Evaluate("squeezed-4db");
        Assert.InRange(squeezed.Score.Accuracy, 0.52, Bound(SqueezedVacuum(4, squeezed.Settings["angle"])));
        Assert.InRange(study.Accuracy("gkp-superconducting"), 0.5, Bound(GkpTests.FockGridState(0.35, 50)));
    }

    private static Complex[] SqueezedVacuum(double decibels, double angle)
    {
        double r = Math.Asinh(Math.Sqrt(Squeezing.PhotonsPerMode(decibels)));
        Complex[] probe = new Complex[21];
        probe[0] = 1 / Math.Sqrt(Math.Cosh(r));
        for (int n = 2; n < probe.Length; n += 2)
        {
            probe[n] = probe[n - 2] * Complex.FromPolarCoordinates(-Math.Tanh(r) * Math.Sqrt((n - 1.0) / n), 2 * angle);
        }

        return probe;
    }
}
