using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Optimisers;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Tests;

public sealed class OptimiserTests
{
    [Fact]
    public void Bfgs_finds_the_bottom_of_Rosenbrocks_valley_and_can_pause_on_the_way()
    {
        Bfgs whole = new(2), paused = new(2);
        whole.Start(Rosenbrock, [-1.2, 1]);
        paused.Start(Rosenbrock, [-1.2, 1]);

        Assert.True(whole.Descend(Rosenbrock, 200, 1e-14));
        Assert.False(paused.Descend(Rosenbrock, 10, 1e-14));
        Assert.InRange(paused.Evaluations, 10, 15);
        Assert.True(paused.Descend(Rosenbrock, 200, 1e-14));
        Expect.Close([1, 1], whole.Variables.ToArray(), 1e-6);
        Assert.Equal(whole.Variables, paused.Variables);
    }

    [Fact]
    public void Bfgs_stays_put_on_a_flat_loss()
    {
        static double Flat(ReadOnlySpan<double> variables, Span<double> gradient)
        {
            gradient.Clear();
            return 0.5;
        }

        Bfgs bfgs = new(2);
        bfgs.Start(Flat, [3, 4]);

        Assert.True(bfgs.Descend(Flat, 100, 0));
        Assert.Equal([3, 4], bfgs.Variables);
    }

    [Fact]
    public void Adam_takes_the_steps_of_its_formula()
    {
        // After the gradients 2 and −1: mean (0.18 − 0.1) / 0.19, square (0.003996 + 0.001) / 0.001999.
        double[] x = [0];
        Adam adam = new(size: 1);

        adam.Step(x, [2], learningRate: 0.005);
        Assert.Equal(-0.005, x[0], 1e-9);
        adam.Step(x, [-1], learningRate: 0.005);
        Assert.Equal(-0.005 - (0.005 * (0.08 / 0.19) / Math.Sqrt(0.004996 / 0.001999)), x[0], 1e-9);
    }

    [Fact]
    public void An_ansatz_keeps_each_number_in_its_range()
    {
        Ansatz ansatz = new(new GateLayout(1), 0.24);
        (double[] variables, double[] gates) = (new double[ansatz.VariableCount], new double[6]);

        ansatz.ToVariables([-2, 7, 0.15, 9, 0.5, -8], variables);
        ansatz.ToGates(variables, gates);
        Expect.Close([-2, 7, 0.24, 9, 0.5, -8], gates, 1e-12);

        ansatz.ToGates([40, 40, 40, 40, 40], gates);
        Assert.InRange(gates[GateLayout.Theta], -Math.PI, Math.PI);
        Assert.Equal(0.24, gates[GateLayout.BetaMagnitude]);
    }

    private static double Rosenbrock(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double across = x[1] - (x[0] * x[0]);
        (gradient[0], gradient[1]) = ((2 * (x[0] - 1)) - (400 * x[0] * across), 200 * across);
        return Math.Pow(1 - x[0], 2) + (100 * across * across);
    }
}
