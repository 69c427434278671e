using System.Numerics;
using CsCheck;
using Qcds.Lab.Baselines.Cat;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Models;

namespace Qcds.Lab.Baselines.Tests;

public class CatTests
{
    [Fact]
    public void A_cat_of_any_size_has_the_fringes_of_one_large_ecd() =>
        Gen.Select(Gen.Double[0.01, 2.5], Gen.Double[0, Math.Tau], Gen.Double[-5, 5]).Hold(
        drawn =>
        {
            var (size, angle, across) = drawn;
            Circuit cat = CatCircuit.Of("cat", size, angle, step: 0.24);
            Assert.All(cat.Layers.SkipLast(1), layer => Assert.Equal(0.24, layer.BetaMagnitude));
            PointSet point = new("point", [new Complex(1.3, across) * Complex.FromPolarCoordinates(1, angle)]);
            Assert.Equal(
                Math.Pow(Math.Sin(size * across), 2),
                Prediction.ExcitedProbability(cat, point, new DeviceParameters(), PhysicsModel.Ideal)[0],
                1e-4);
        },
        count: 30);

    [Fact]
    public void The_best_cat_for_the_tight_spiral_is_the_one_in_the_papers_table()
    {
        Study study = Problems.Spiral(3.5);
        CircuitDesign cat = study.Design("cat");
        Resources resources = CircuitCosts.Of(cat.Circuit, cat.Parameters, study.Device);
        Assert.Equal(0.42, resources.ProbePhotons!.Value, 0.04);
        Assert.Equal(6.18, resources.DurationUs);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    [InlineData(-2.1)]
    public void The_best_cat_separates_two_displacements_wherever_they_lie(double centre)
    {
        Study study = Problems.Of(Problems.Pair(new Complex(centre, centre), new Complex(centre + 1, centre - 1.5)));
        Assert.InRange(CircuitCosts.LosslessAccuracy(study.Design("cat").Circuit, study.Training, study.Device), 0.98, 1);
    }

    [Fact]
    public void The_best_cat_for_the_checkerboard_has_the_period_of_its_grid()
    {
        // Fringes repeat every π / size, and the grid every √π.
        Study study = Problems.Of(SensingTask.Named("checkerboard"));
        Assert.Equal(Math.Sqrt(Math.PI), study.Design("cat").Settings["size"], 0.05);
    }

    [Fact]
    public void A_protocol_of_depth_12_has_the_resources_of_the_papers_table()
    {
        Circuit circuit = CatCircuit.Of("depth 12", 12 * 0.24, 0, 0.24);
        Resources resources = CircuitCosts.Of(circuit, Computational.QcdsSensor.ParameterCount(circuit), new DeviceParameters());
        Assert.Equal((11.46, 24, 38), (resources.DurationUs, resources.EntanglingGates, resources.Parameters));
        Assert.Equal(Math.Pow(12 * 0.12, 2), resources.ProbePhotons!.Value, 0.02);
    }
}
