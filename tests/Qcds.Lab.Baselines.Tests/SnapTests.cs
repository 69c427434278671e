using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Qcds.Lab.Baselines.Bounds;
using Qcds.Lab.Baselines.Snap;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Tasks;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Tests;

public class SnapTests
{
    private const int Levels = 30;
    private const double Step = 0.24;

    private static readonly Dataset Few = SensingTask.Named("spiral", 1, 1.8).Draw(10, 1, TaskSplit.Train);

    private static Study Small =>
        Problems.Of(SensingTask.Named("spiral", 1, 2).Draw(300, 1, TaskSplit.Train)) with { Depth = 6, Effort = 0.3 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_model_agrees_with_dense_matrices(int branches)
    {
        (SnapLayout layout, SnapModel model, double[] parameters) = Random(branches);
        DenseGates gates = new(Levels);
        double At(int layer, int offset) => parameters[(layer * layout.PerLayer) + offset];
        Matrix<Complex> Snap(int layer, int branch) =>
            gates.Phases(n => n < layout.Phases ? At(layer, SnapLayout.FirstPhase + (branch * layout.Phases) + n) : 0);
        Matrix<Complex> Push(int layer) =>
            DenseGates.Both(gates.Displacement(Complex.FromPolarCoordinates(Step, At(layer, SnapLayout.Direction))));
        Matrix<Complex> Conditional(int layer) => gates.Rotation(At(layer, SnapLayout.Theta), At(layer, SnapLayout.Axis) + (Math.PI / 2))
            * (DenseGates.OnG.KroneckerProduct(Snap(layer, 0)) + DenseGates.OnE.KroneckerProduct(Snap(layer, 1)));
        Matrix<Complex> prepare = Enumerable.Range(0, layout.Depth)
            .Select(layer => branches == 1 ? Push(layer) * DenseGates.Both(Snap(layer, 0)) : Conditional(layer) * Push(layer))
            .Aggregate((earlier, later) => later * earlier);
        double Expected(Complex alpha)
        {
            var state = prepare.ConjugateTranspose() * (DenseGates.Both(gates.Displacement(alpha)) * (prepare * gates.Ground));
            return branches == 1
                ? state.Where((_, n) => n % 2 == 1).Sum(a => Math.Pow(a.Magnitude, 2))
                : gates.Excited(Conditional(layout.Depth) * state);
        }

        model.Set(parameters);
        Expect.Close([.. Few.Points.Alphas.Select(Expected)], model.ProbabilityOfB(Few.Points.Alphas), 1e-4);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_gradient_agrees_with_finite_differences(int branches)
    {
        const double Nudge = 0.01;
        (SnapLayout layout, SnapModel model, double[] parameters) = Random(branches);
        double[] gradient = new double[layout.Length];
        model.Gain(parameters, WeightedPoint.Of(Few), gradient);
        double Nudged(int moved, double by)
        {
            model.Set([.. parameters.Select((value, index) => index == moved ? value + by : value)]);
            return Few.Accuracy(model.ProbabilityOfB(Few.Points.Alphas));
        }

        Assert.True(gradient.Max(Math.Abs) > 0.01);
        Expect.Close([.. parameters.Select((_, index) => (Nudged(index, Nudge) - Nudged(index, -Nudge)) / (2 * Nudge))], gradient, 1e-4);
    }

    [Fact]
    public void Training_comes_near_the_helstrom_bound_for_its_probe_and_stays_below()
    {
        Study study = Small;
        (SnapLayout layout, SnapTraining trained) = new SnapSensor("snap", IsConditional: false, ControlledLevels: null).Train(study);
        SnapModel model = new(layout, Step, levels: 60);
        model.Set(trained.Parameters);
        double bound = new Helstrom(WeightedPoint.Of(study.Training), model.Probe).Accuracy;
        Assert.InRange(study.Training.Accuracy(model.ProbabilityOfB(study.Training.Points.Alphas)), bound - 0.1, bound);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_limit_leaves_every_other_level_alone(bool conditional)
    {
        (SnapLayout layout, SnapTraining trained) = new SnapSensor("limited", conditional, ControlledLevels: 3).Train(Small);
        Assert.All(Enumerable.Range(0, layout.Branches), branch => Assert.Equal(
            3, Enumerable.Range(0, layout.Phases).Count(
                level => layout.PhasesOf(branch, level).Any(index => trained.Parameters[index] != 0))));
        Assert.True(trained.Gain > 0.1);
    }

    private static (SnapLayout, SnapModel, double[]) Random(int branches)
    {
        (SnapLayout layout, SeededRandom random) = (new(Depth: 3, branches, Phases: 7), new(5));
        return (
            layout,
            new SnapModel(layout, Step, Levels),
            [.. Enumerable.Range(0, layout.Length).Select(_ => Math.Tau * random.NextDouble())]);
    }
}
